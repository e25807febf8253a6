#include "src/query/spans/stretches.hpp"

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/base/in_order.hpp"
#include "src/base/lanes.hpp"
#include "src/query/spans/cycles.hpp"

namespace calzone {
namespace {

// A long query is cut into segments, which are searched side by side.
constexpr uint64_t kSegment = 4 * kKiB;

// Returns the largest length in [known, most] that passes a test. If a length passes, all shorter
// lengths must pass too.
template <class Passes>
uint64_t longest_passing(uint64_t known, uint64_t most, Passes passes) {
  while (known < most) {
    check_cancelled();
    const uint64_t tried = std::min(2 * known + 1, most);
    if (!passes(tried)) return partition_index(known + 1, tried - known - 1, passes) - 1;
    known = tried;
  }
  return known;
}

// The search for the stretches that start within one segment.
struct Segment {
  size_t query;
  Bytes bytes;
  uint64_t least;
  Range own;
  uint64_t step;  // the size of each segment of the query
  // The bytes that are matched so far, and their rows.
  Range matched = {};
  Range rows = {};
  CycleSkipper cycles = {};

  // A stretch that extends back to this offset belongs to an earlier segment.
  uint64_t floor() const { return own.begin - (own.begin > 0 ? 1 : 0); }
  uint64_t ceiling() const {
    return matched.begin < own.begin ? std::min<uint64_t>(bytes.size(), own.end + least)
                                     : bytes.size();
  }

  // A segment that lies within an earlier stretch ends at its ceiling. The segment that has found
  // that stretch takes its place, so that no long stretch is searched for twice.
  void take(const Stretch& stretch, std::vector<Stretch>& found) {
    if (stretch.offsets.begin < own.begin || stretch.offsets.begin >= own.end) return;
    found.push_back(stretch);
    while (own.end < bytes.size() &&
           stretch.offsets.end >= std::min<uint64_t>(bytes.size(), own.end + step + least))
      own.end += step;
  }
};

class StretchFinder {
 public:
  explicit StretchFinder(const Corpus& corpus)
      : corpus_(corpus), bwt_(*corpus.engine().stepper()), all_(bwt_.all_rows()) {}

  std::vector<Stretch> run(std::span<Segment> segments) {
    std::vector<Segment*> going;
    for (Segment& one : segments) {
      if (begin_at(one, one.own.begin + one.least)) going.push_back(&one);
    }
    while (!going.empty()) {
      going = find_starts(going);
      find_ends(going);
      std::erase_if(going, [&](Segment* one) {
        one->take({one->query, one->matched}, found_);
        one->cycles.note({one->query, one->matched});
        return one->matched.end == one->ceiling() || !begin_at(*one, one->matched.end + 1);
      });
    }
    return std::move(found_);
  }

 private:
  // Starts a backward search that ends at `end`. Returns false if `end` is past the query.
  bool begin_at(Segment& one, uint64_t end) const {
    if (end > one.bytes.size()) return false;
    one.rows = all_;
    // The table lookup must leave at least one byte for the first step.
    one.matched = {end - bwt_.look_up(one.bytes.first(end).subspan(one.floor() + 1), one.rows),
                   end};
    return true;
  }

  // Steps many segments at once, one per lane. `next_byte` supplies a segment's byte. `goes_on`
  // receives the resulting rows, and returns whether the segment needs another step.
  template <class NextByte, class GoesOn>
  void step_all(const Stepper& bwt, std::span<Segment* const> segments, NextByte next_byte,
                GoesOn goes_on) const {
    Lanes<Segment*> lanes;
    Lanes<Range> rows;
    Lanes<uint8_t> bytes;
    for (size_t size = 0, round = 0; size > 0 || !segments.empty(); ++round) {
      if (round % 64 == 0) check_cancelled();
      for (; size < kMostLanes && !segments.empty(); segments = segments.subspan(1))
        lanes[size++] = segments[0];
      for (size_t lane = 0; lane < size; ++lane) {
        rows[lane] = lanes[lane]->rows;
        bytes[lane] = next_byte(*lanes[lane]);
      }
      bwt.extend_each(std::span(rows).first(size), bytes.data());
      size_t kept = 0;
      for (size_t lane = 0; lane < size; ++lane) {
        Segment* const one = lanes[kept] = lanes[lane];
        kept += goes_on(*one, rows[lane]) ? 1 : 0;
      }
      size = kept;
    }
  }

  // Returns the segments that have found where a stretch starts.
  std::vector<Segment*> find_starts(std::span<Segment* const> segments) {
    std::vector<Segment*> started;
    step_all(
        bwt_, segments, [](const Segment& one) { return one.bytes[one.matched.begin - 1]; },
        [&](Segment& one, Range rows) {
          if (!rows.empty()) {
            one.rows = rows;
            if (--one.matched.begin > one.floor()) return true;
          } else {
            const uint64_t shift =
                one.cycles.skip(one.bytes, one.matched, one.own.end,
                                [&](const Stretch& copy) { one.take(copy, found_); });
            one.matched = {one.matched.begin + shift, one.matched.end + shift};
          }
          if (one.matched.begin >= one.own.end) return false;
          if (one.matched.size() < one.least) return begin_at(one, one.matched.begin + one.least);
          started.push_back(&one);
          return false;
        });
    return started;
  }

  void find_ends(std::vector<Segment*> segments) const {
    std::erase_if(segments, [](const Segment* one) { return one->matched.end >= one->ceiling(); });
    if (corpus_.reversed() != nullptr) return follow_reversed(segments);
    if (corpus_.has_rows()) return follow_text(segments);
    for (Segment* const one : segments) {
      const Bytes rest = one->bytes.subspan(one->matched.begin);
      one->matched.end = one->matched.begin +
                         longest_passing(one->matched.size(), one->ceiling() - one->matched.begin,
                                         [&](uint64_t length) {
                                           return corpus_.engine().count(rest.first(length)) > 0;
                                         });
    }
  }

  void follow_reversed(std::span<Segment* const> segments) const {
    std::vector<uint64_t> known;
    for (Segment* const one : segments) {
      known.push_back(std::exchange(one->matched.end, one->matched.begin));
      one->rows = all_;
    }
    step_all(
        *corpus_.reversed()->stepper(), segments,
        [](const Segment& one) { return one.bytes[one.matched.end]; },
        [](Segment& one, Range rows) {
          one.rows = rows;
          return !rows.empty() && ++one.matched.end < one.ceiling();
        });
    for (size_t at = 0; at < segments.size(); ++at) {
      if (segments[at]->matched.end < known[at]) fail_damaged();
    }
  }

  // The rows of a stretch are sorted by the text that follows. A binary search that compares this
  // text with the query therefore visits the longest match (Manber and Myers, 1993).
  struct Bisector {
    Segment* segment;
    // The bytes that the query shares with the rows on each side of the segment's rows.
    std::array<uint64_t, 2> shared;
    uint64_t position = 0;  // of the middle row
    uint64_t compared = 0;
    uint64_t at_once = 0;  // 0 until the middle row is located

    uint64_t middle() const { return segment->rows.begin + segment->rows.size() / 2; }
    Bytes rest() const {
      return segment->bytes.first(segment->ceiling()).subspan(segment->matched.begin + compared);
    }

    // Returns false once the search is finished.
    bool compare(Bytes text, bool is_all) {
      const auto [theirs, ours] = std::ranges::mismatch(text, rest());
      const bool is_smaller = theirs == text.end() || (ours != rest().end() && *theirs < *ours);
      compared += theirs - text.begin();
      segment->matched.end = std::max(segment->matched.end, segment->matched.begin + compared);
      if (rest().empty()) return false;
      at_once = theirs == text.end() && !is_all ? 2 * at_once : 0;
      if (at_once > 0) return true;
      shared[is_smaller ? 0 : 1] = compared;
      (is_smaller ? segment->rows.begin : segment->rows.end) = middle() + (is_smaller ? 1 : 0);
      return !segment->rows.empty();
    }
  };

  void follow_text(std::span<Segment* const> segments) const {
    std::vector<Bisector> going;
    for (Segment* const one : segments)
      going.push_back({one, {one->matched.size(), one->matched.size()}});
    std::vector<uint64_t> rows;
    std::vector<Range> pieces;
    while (!going.empty()) {
      check_cancelled();
      rows.clear();
      pieces.clear();
      for (const Bisector& one : going) {
        if (one.at_once == 0) rows.push_back(one.middle());
      }
      corpus_.to_positions(rows);
      auto position = rows.begin();
      for (Bisector& one : going) {
        if (one.at_once == 0)
          one = {one.segment, one.shared, *position++, std::ranges::min(one.shared),
                 corpus_.overlaps_reads() ? 32U : 512U};
        const uint64_t from = std::min(one.position + one.compared, corpus_.length());
        pieces.push_back({from, std::min(from + std::min<uint64_t>(one.at_once, one.rest().size()),
                                         corpus_.length())});
      }
      const std::string text = corpus_.bytes(pieces);
      size_t kept = 0;
      for (size_t at = 0, offset = 0; at < going.size(); offset += pieces[at++].size()) {
        if (going[at].compare(bytes_of(text).subspan(offset, pieces[at].size()),
                              pieces[at].end == corpus_.length()))
          going[kept++] = going[at];
      }
      going.resize(kept);
    }
  }

  const Corpus& corpus_;
  const Stepper& bwt_;
  Range all_;
  std::vector<Stretch> found_;
};

}  // namespace

std::vector<Stretch> stretches_by_testing(size_t number, StretchQuery query,
                                          const std::function<bool(Bytes)>& occurs) {
  const Bytes bytes = query.bytes;
  std::vector<Stretch> found;
  CycleSkipper cycles;
  for (uint64_t end = query.least; end <= bytes.size();) {
    uint64_t start = end - longest_passing(0, end, [&](uint64_t length) {
                       return occurs(bytes.subspan(end - length, length));
                     });
    const uint64_t shift =
        start == 0 ? 0 : cycles.skip(bytes, {start, end}, bytes.size(), [&](const Stretch& copy) {
          found.push_back(copy);
        });
    start += shift;
    end += shift;
    if (end - start < query.least) {
      end = start + query.least;
      continue;
    }
    end = start + longest_passing(end - start, bytes.size() - start, [&](uint64_t length) {
            return occurs(bytes.subspan(start, length));
          });
    cycles.note(found.emplace_back(Stretch{number, {start, end++}}));
  }
  return found;
}

std::vector<Stretch> find_stretches(const Corpus& corpus, std::span<const StretchQuery> queries,
                                    unsigned threads) {
  std::vector<Stretch> found;
  if (corpus.engine().stepper() == nullptr) {
    for (size_t query = 0; query < queries.size(); ++query) {
      const auto occurs = [&](Bytes piece) { return corpus.engine().count(piece) > 0; };
      std::ranges::copy(stretches_by_testing(query, queries[query], occurs),
                        std::back_inserter(found));
    }
    return found;
  }
  std::vector<Segment> segments;
  uint64_t bytes_in_all = 0;
  for (size_t query = 0; query < queries.size(); ++query) {
    const auto [bytes, least] = queries[query];
    if (least > bytes.size()) continue;
    const uint64_t step = std::max(kSegment, 8 * least);
    for (uint64_t first = 0; first + least <= bytes.size(); first += step)
      segments.push_back({query, bytes, least, {first, first + step}, step});
    bytes_in_all += bytes.size();
  }
  const Corpus& fastest = corpus.expect({bytes_in_all});
  const size_t each = std::clamp<size_t>(divide_up(segments.size(), threads), 1, 16 * kMostLanes);
  map_in_order(
      divide_up(segments.size(), each), threads,
      [&](size_t task) {
        return StretchFinder(fastest).run(std::span(segments).subspan(
            task * each, std::min(each, segments.size() - task * each)));
      },
      [&](size_t /*task*/, const std::vector<Stretch>& some) {
        found.insert(found.end(), some.begin(), some.end());
        return true;
      });
  return found;
}

}  // namespace calzone
