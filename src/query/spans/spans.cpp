#include "src/query/spans/spans.hpp"

#include <map>

#include "src/base/error.hpp"
#include "src/base/in_order.hpp"
#include "src/base/warnings.hpp"
#include "src/query/approximate/bases.hpp"
#include "src/query/batch.hpp"
#include "src/query/exact/counting.hpp"
#include "src/query/spans/stretches.hpp"
#include "src/query/words.hpp"

namespace calzone {
namespace {

struct FoundSpans {
  std::vector<calzone_span> spans;  // with no pointer to their places yet
  std::vector<calzone_hit> places;
};

// The spans of some queries.
class SpanFinder {
 public:
  SpanFinder(const Index& index, const Batch& queries, const SpanSettings& settings)
      : index_(index), settings_(settings), queries_(queries.size()) {
    for (size_t at = 0; at < queries.size(); ++at) {
      if (!queries[at].empty()) check_pattern(queries[at]);
      queries_[at].strands[0] = queries[at];
      if (settings.are_reads) spell_strands(queries_[at]);
      set_minimums(queries_[at]);
    }
  }

  FoundSpans run() {
    std::vector<Stretch> stretches = candidates();
    std::vector<uint64_t> counts;
    // A shard's stretch may span documents, or occur only in removed documents. It is then replaced
    // by its parts that do occur.
    for (int round = 0; round < 2; ++round) {
      keep_maximal(stretches);
      counts = count(stretches);
      if (std::ranges::count(counts, 0) == 0) break;
      if (round > 0) fail_damaged();
      replace_by_parts(stretches, counts);
    }
    FoundSpans found;
    for (size_t at = 0; at < stretches.size(); ++at) {
      const auto [query, offsets, shift] = stretches[at];
      found.spans.push_back(
          {sizeof(calzone_span), query, offsets.begin, offsets.end, counts[at], nullptr, 0});
    }
    if (settings_.places > 0) add_places(stretches, found);
    return found;
  }

 private:
  struct Prepared {
    std::array<Bytes, 2> strands;
    std::vector<uint8_t> letters;  // of both strands
    std::vector<Range> words;
    uint64_t least_length = 0;
    uint64_t least_words = 0;
  };

  size_t strands() const { return settings_.are_reads ? 2 : 1; }

  // A letter that is no base becomes a zero byte.
  void spell_strands(Prepared& query) const {
    const std::string_view spelling = index_.holds('U') && !index_.holds('T')
                                          ? std::string_view("\0AC\0G\0\0\0U", 9)
                                          : std::string_view("\0AC\0G\0\0\0T", 9);
    std::array<char, 9> other_spelling{};
    for (BaseSet base = 1; base <= 8; base *= 2) other_spelling[base] = spelling[complement(base)];
    const Bytes given = query.strands[0];
    query.letters.resize(2 * given.size());
    const std::span<uint8_t> letters = query.letters;
    for (size_t at = 0; at < given.size(); ++at) {
      const BaseSet base = kReadBases[given[at]];
      letters[at] = spelling[base];
      letters.rbegin()[at] = other_spelling[base];
    }
    query.strands = {Bytes(query.letters).first(given.size()),
                     Bytes(query.letters).last(given.size())};
  }

  void set_minimums(Prepared& query) const {
    const std::string_view text = chars_of(query.strands[0]);
    for (Range word; settings_.least_words > 0 && !(word = next_word(text, word.end)).empty();)
      query.words.push_back(word);
    query.least_length = settings_.least_length;
    query.least_words = settings_.least_words;
    if (!settings_.takes_short_queries || text.empty()) return;
    const uint64_t whole =
        query.words.empty() ? text.size() : query.words.back().end - query.words[0].begin;
    const bool lacks_words = query.words.size() < query.least_words;
    query.least_length = lacks_words ? whole : std::min(query.least_length, whole);
    query.least_words = std::min<uint64_t>(query.least_words, query.words.size());
  }

  static uint64_t shortest_span(const Prepared& query) {
    uint64_t least = query.least_words == 0 ? 1 : UINT64_MAX;
    for (size_t last = query.least_words - 1; last < query.words.size(); ++last)
      least =
          std::min(least, query.words[last].end - query.words[last + 1 - query.least_words].begin);
    return std::max(least, query.least_length);
  }

  static Range mirrored(Range offsets, uint64_t length) {
    return {length - offsets.end, length - offsets.begin};
  }

  Bytes bytes_of_strand(const Stretch& stretch, size_t strand) const {
    const Bytes whole = queries_[stretch.query].strands[strand];
    return whole.subspan(
        (strand == 0 ? stretch.offsets : mirrored(stretch.offsets, whole.size())).begin,
        stretch.offsets.size());
  }

  std::vector<Stretch> candidates() const {
    std::vector<StretchQuery> pieces;
    std::vector<std::pair<size_t, size_t>> origins;  // the query and the strand of each
    for (size_t query = 0; query < queries_.size(); ++query) {
      const uint64_t least = shortest_span(queries_[query]);
      for (size_t strand = 0; strand < strands(); ++strand) {
        for (Bytes rest = queries_[query].strands[strand]; rest.size() >= least;) {
          const size_t size =
              settings_.are_reads ? std::ranges::find(rest, 0) - rest.begin() : rest.size();
          if (size >= least) {
            pieces.push_back({rest.first(size), least});
            origins.emplace_back(query, strand);
          }
          rest = rest.subspan(std::min(size + 1, rest.size()));
        }
      }
    }
    std::vector<Stretch> all;
    for (const Member& member : index_.members()) {
      for (const auto [piece, own, period] :
           find_stretches(member.corpus(), pieces, settings_.threads)) {
        const auto [query, strand] = origins[piece];
        const Bytes whole = queries_[query].strands[strand];
        const uint64_t shift = pieces[piece].bytes.data() - whole.data();
        const Range offsets = {own.begin + shift, own.end + shift};
        all.push_back(strand == 0 ? Stretch{query, offsets, period}
                                  : Stretch{query, mirrored(offsets, whole.size()), -period});
      }
    }
    return all;
  }

  // Trims a stretch to whole words. The result is empty if it has too few words.
  Range whole_words(const Stretch& stretch) const {
    const std::vector<Range>& words = queries_[stretch.query].words;
    const auto first = std::ranges::lower_bound(words, stretch.offsets.begin, {}, &Range::begin);
    const auto end = std::ranges::upper_bound(words, stretch.offsets.end, {}, &Range::end);
    return end > first && static_cast<uint64_t>(end - first) >= queries_[stretch.query].least_words
               ? Range{first->begin, std::prev(end)->end}
               : Range{};
  }

  void keep_maximal(std::vector<Stretch>& stretches) const {
    for (Stretch& one : stretches) {
      if (queries_[one.query].least_words > 0) {
        one.offsets = whole_words(one);
      } else if (settings_.keeps_characters) {
        one.offsets.begin += cut_start_of(chars_of(bytes_of_strand(one, 0)));
        one.offsets.end -= cut_end_of(chars_of(bytes_of_strand(one, 0)));
      }
    }
    std::ranges::sort(stretches, {}, [](const Stretch& one) {
      return std::tuple(one.query, one.offsets.begin, ~one.offsets.end);
    });
    Stretch last = {SIZE_MAX, {}};
    std::erase_if(stretches, [&](const Stretch& one) {
      if (one.offsets.size() < queries_[one.query].least_length ||
          (one.query == last.query && one.offsets.end <= last.offsets.end))
        return true;
      last = one;
      return false;
    });
  }

  // The strings of the stretches, each followed by that of its other strand. The copies that a
  // cycle has given share one string.
  struct Strings {
    std::vector<const uint8_t*> starts;
    std::vector<size_t> lengths;
    std::vector<size_t> firsts;  // the first string of each stretch
  };

  Strings strings_of(std::span<const Stretch> stretches) const {
    Strings strings;
    std::map<std::array<uint64_t, 3>, size_t> copied;
    for (const Stretch& one : stretches) {
      const size_t next = strings.starts.size();
      strings.firsts.push_back(
          one.shift == 0
              ? next
              : copied
                    .try_emplace({one.query, one.offsets.begin - one.shift, one.offsets.size()},
                                 next)
                    .first->second);
      for (size_t strand = 0; strand < strands() && strings.firsts.back() == next; ++strand) {
        strings.starts.push_back(bytes_of_strand(one, strand).data());
        strings.lengths.push_back(one.offsets.size());
      }
    }
    return strings;
  }

  std::vector<uint64_t> count(std::span<const Stretch> stretches) const {
    const Strings strings = strings_of(stretches);
    std::vector<uint64_t> each(strings.starts.size());
    count_batch(index_, {strings.starts, strings.lengths}, each, settings_.threads);
    std::vector<uint64_t> counts(stretches.size());
    for (size_t at = 0; at < counts.size(); ++at)
      counts[at] = each[strings.firsts[at]] + (strands() == 2 ? each[strings.firsts[at] + 1] : 0);
    return counts;
  }

  // Stretches that overlap and do not occur are searched again as one.
  void replace_by_parts(std::vector<Stretch>& stretches, std::span<const uint64_t> counts) const {
    std::vector<Stretch> absent;
    for (size_t at = 0; at < counts.size(); ++at) {
      if (counts[at] > 0) continue;
      const Stretch one = std::exchange(stretches[at], {});
      if (absent.empty() || absent.back().query != one.query ||
          absent.back().offsets.end <= one.offsets.begin)
        absent.push_back({one.query, one.offsets});
      absent.back().offsets.end = one.offsets.end;
    }
    for (const Stretch& whole : absent) {
      const Bytes bytes = bytes_of_strand(whole, 0);
      const auto occurs = [&](Bytes part) {
        const uint64_t start = whole.offsets.begin + (part.data() - bytes.data());
        return count({{Stretch{whole.query, {start, start + part.size()}}}})[0] > 0;
      };
      for (Stretch part :
           stretches_by_testing(whole.query, {bytes, queries_[whole.query].least_length}, occurs)) {
        part.offsets = {whole.offsets.begin + part.offsets.begin,
                        whole.offsets.begin + part.offsets.end};
        stretches.push_back(part);
      }
    }
  }

  void add_places(std::span<const Stretch> stretches, FoundSpans& found) const {
    const Strings strings = strings_of(stretches);
    const WarningsDiverted muted;
    std::vector<calzone_hit> places;
    std::vector<Range> ranges(strings.starts.size());  // in `places`, by a stretch's first string
    size_t done = 0;
    locate_many(
        index_, {strings.starts, strings.lengths},
        {.page = {0, settings_.places}, .threads = settings_.threads},
        [&](calzone_hit hit) {
          Range& own = ranges[hit.pattern - hit.pattern % strands()];
          if (own.size() == settings_.places) return true;
          hit.reverse_strand = static_cast<int>(hit.pattern % strands());
          own = {own.empty() ? places.size() : own.begin, places.size() + 1};
          places.push_back(hit);
          return true;
        },
        done);
    for (size_t at = 0; at < stretches.size(); ++at) {
      const Range own = ranges[strings.firsts[at]];
      found.spans[at].place_count = own.size();
      std::ranges::copy(std::span(places).subspan(own.begin, own.size()),
                        std::back_inserter(found.places));
    }
  }

  const Index& index_;
  SpanSettings settings_;
  std::vector<Prepared> queries_;
};

// Follows spans that come by query, and then from left to right.
class Coverage {
 public:
  // Returns how many of the span's bytes lie past the earlier spans of its query.
  uint64_t add(const calzone_span& span) {
    if (std::exchange(query_, span.query) != span.query) end_ = 0;
    const uint64_t added = Range{std::max(span.from, end_), span.to}.size();
    end_ = std::max(end_, span.to);
    return added;
  }

 private:
  size_t query_ = SIZE_MAX;
  uint64_t end_ = 0;
};

}  // namespace

// A span of the whole is also a span of every part in which it occurs. So it is enough to combine
// equal spans, and to drop each span that lies inside a longer one.
void merge_spans(std::vector<calzone_span> spans, uint64_t most_places,
                 const std::function<bool(const calzone_span&)>& receive) {
  const auto key = [](const calzone_span& one) { return std::tuple(one.query, one.from, ~one.to); };
  std::ranges::sort(spans, {}, key);
  Coverage coverage;
  for (auto next = spans.begin(); next != spans.end();) {
    calzone_span merged = {sizeof merged, next->query, next->from, next->to};
    std::vector<calzone_hit> places;
    for (; next != spans.end() && key(*next) == key(merged); ++next) {
      merged.count += next->count;
      places.insert(places.end(), next->places, next->places + next->place_count);
    }
    std::ranges::stable_sort(places, {}, &calzone_hit::position);
    merged.places = places.data();
    merged.place_count = std::min(places.size(), most_places);
    if ((merged.newly_covered = coverage.add(merged)) > 0 && !receive(merged)) return;
  }
}

void find_spans(const Index& index, const Batch& given, const SpanSettings& settings,
                const std::function<bool(const calzone_span&)>& receive, size_t& done) {
  const Spelled spelled(index, settings.are_reads ? Batch() : given, Spelled::kSameLength);
  const Batch& queries = settings.are_reads ? given : spelled.batch();
  const uint64_t bytes_each =
      std::clamp<uint64_t>(queries.bytes() / settings.threads + 1, 4 * kKiB, kMiB);
  std::vector<size_t> starts = {0};
  for (uint64_t at = 0, bytes = 0; at < queries.size(); ++at) {
    if ((bytes += queries.lengths[at]) < bytes_each && at + 1 < queries.size()) continue;
    starts.push_back(at + 1);
    bytes = 0;
  }
  const size_t groups = starts.size() - 1;
  SpanSettings each = settings;
  each.threads = groups == 1 ? settings.threads : 1;
  Coverage coverage;
  map_in_order(
      groups, settings.threads,
      [&](size_t group) {
        return SpanFinder(index, queries.part({starts[group], starts[group + 1]}), each).run();
      },
      [&](size_t group, FoundSpans found) {
        std::span<calzone_hit> places = found.places;
        for (calzone_span& span : found.spans) {
          done = span.query += starts[group];
          const auto own =
              std::exchange(places, places.subspan(span.place_count)).first(span.place_count);
          std::ranges::stable_sort(own, {}, &calzone_hit::position);
          for (calzone_hit& place : own) place.pattern = span.query;
          span.places = own.data();
          span.newly_covered = coverage.add(span);
          if (!receive(span)) return false;
        }
        done = starts[group + 1];
        return true;
      });
}

void measure_overlap(const Index& index, const Batch& queries, const SpanSettings& settings,
                     std::span<uint64_t> covered) {
  std::ranges::fill(covered, 0);
  size_t done = 0;
  find_spans(
      index, queries, settings,
      [&](const calzone_span& span) {
        covered[span.query] += span.newly_covered;
        return true;
      },
      done);
}

// Of the spans that start at or before an offset, the last one extends furthest.
void matching_statistics(const Index& index, Bytes query, SpanSettings settings,
                         std::span<uint64_t> out) {
  settings.keeps_characters = false;
  std::ranges::fill(out, 0);
  size_t done = 0;
  find_spans(
      index, OnePattern(query), settings,
      [&](const calzone_span& span) {
        out[span.from] = span.to - span.from;
        return true;
      },
      done);
  for (size_t at = 1; at < out.size(); ++at) out[at] = std::max(out[at] + 1, out[at - 1]) - 1;
}

}  // namespace calzone
