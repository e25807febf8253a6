#include "src/index/spans.hpp"

#include "src/base/in_order.hpp"
#include "src/base/warnings.hpp"
#include "src/genome/bases.hpp"
#include "src/index/batch.hpp"
#include "src/search/stretches.hpp"
#include "src/search/words.hpp"
#include "util/error.hpp"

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
      if (settings.least_words > 0) list_words(queries_[at]);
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
      for (size_t at = 0; at < counts.size(); ++at) {
        if (counts[at] == 0) replace_by_parts(stretches, at);
      }
    }
    FoundSpans found;
    for (size_t at = 0; at < stretches.size(); ++at) {
      const auto [query, offsets] = stretches[at];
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
  };

  size_t strands() const { return settings_.are_reads ? 2 : 1; }

  // A letter that is no base becomes a zero byte.
  void spell_strands(Prepared& query) const {
    const std::string_view spelling = index_.holds('U') && !index_.holds('T')
                                          ? std::string_view("\0AC\0G\0\0\0U", 9)
                                          : std::string_view("\0AC\0G\0\0\0T", 9);
    const Bytes given = query.strands[0];
    query.letters.resize(2 * given.size());
    for (size_t at = 0; at < given.size(); ++at) {
      query.letters[at] = spelling[kReadBases[given[at]]];
      query.letters.rbegin()[at] = spelling[complement(kReadBases[given[at]])];
    }
    query.strands = {Bytes(query.letters).first(given.size()),
                     Bytes(query.letters).last(given.size())};
  }

  static void list_words(Prepared& query) {
    const Bytes bytes = query.strands[0];
    for (uint64_t at = 0; at < bytes.size(); ++at) {
      const uint64_t first = at;
      while (at < bytes.size() && is_in_word(bytes[at])) ++at;
      if (at > first) query.words.push_back({first, at});
    }
  }

  uint64_t least_length(const Prepared& query) const {
    uint64_t least = settings_.least_words == 0 ? 1 : UINT64_MAX;
    for (size_t last = settings_.least_words - 1; last < query.words.size(); ++last)
      least = std::min(least,
                       query.words[last].end - query.words[last + 1 - settings_.least_words].begin);
    return std::max(least, settings_.least_length);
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
      const uint64_t least = least_length(queries_[query]);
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
      for (const auto [piece, own] : find_stretches(member.corpus(), pieces, settings_.threads)) {
        const auto [query, strand] = origins[piece];
        const Bytes whole = queries_[query].strands[strand];
        const uint64_t shift = pieces[piece].bytes.data() - whole.data();
        const Range offsets = {own.begin + shift, own.end + shift};
        all.push_back({query, strand == 0 ? offsets : mirrored(offsets, whole.size())});
      }
    }
    return all;
  }

  // Trims a stretch to whole words. The result is empty if it has too few words.
  Range whole_words(const Stretch& stretch) const {
    const std::vector<Range>& words = queries_[stretch.query].words;
    const auto first = std::ranges::lower_bound(words, stretch.offsets.begin, {}, &Range::begin);
    const auto end = std::ranges::upper_bound(words, stretch.offsets.end, {}, &Range::end);
    return end > first && static_cast<uint64_t>(end - first) >= settings_.least_words
               ? Range{first->begin, std::prev(end)->end}
               : Range{};
  }

  void keep_maximal(std::vector<Stretch>& stretches) const {
    for (Stretch& one : settings_.least_words > 0 ? stretches : std::span<Stretch>())
      one.offsets = whole_words(one);
    std::ranges::sort(stretches, {}, [](const Stretch& one) {
      return std::tuple(one.query, one.offsets.begin, ~one.offsets.end);
    });
    Stretch last = {SIZE_MAX, {}};
    std::erase_if(stretches, [&](const Stretch& one) {
      if (one.offsets.size() < settings_.least_length ||
          (one.query == last.query && one.offsets.end <= last.offsets.end))
        return true;
      last = one;
      return false;
    });
  }

  // The strings of the stretches, each followed by that of its other strand.
  struct Strings {
    std::vector<const uint8_t*> starts;
    std::vector<size_t> lengths;
  };

  Strings strings_of(std::span<const Stretch> stretches) const {
    Strings strings;
    for (const Stretch& one : stretches) {
      for (size_t strand = 0; strand < strands(); ++strand) {
        strings.starts.push_back(bytes_of_strand(one, strand).data());
        strings.lengths.push_back(one.offsets.size());
      }
    }
    return strings;
  }

  std::vector<uint64_t> count(std::span<const Stretch> stretches) const {
    const Strings strings = strings_of(stretches);
    std::vector<uint64_t> each(strings.starts.size());
    index_.count_batch({strings.starts, strings.lengths}, each, settings_.threads);
    std::vector<uint64_t> counts(stretches.size());
    for (size_t at = 0; at < each.size(); ++at) counts[at / strands()] += each[at];
    return counts;
  }

  void replace_by_parts(std::vector<Stretch>& stretches, size_t at) const {
    const Stretch whole = std::exchange(stretches[at], {});
    const Bytes bytes = bytes_of_strand(whole, 0);
    const auto part_at = [&](uint64_t offset, uint64_t size) {
      return Stretch{whole.query,
                     {whole.offsets.begin + offset, whole.offsets.begin + offset + size}};
    };
    const auto occurs = [&](Bytes part) {
      return count({{part_at(part.data() - bytes.data(), part.size())}})[0] > 0;
    };
    for (const Range part : stretches_by_testing({bytes, settings_.least_length}, occurs))
      stretches.push_back(part_at(part.begin, part.size()));
  }

  void add_places(std::span<const Stretch> stretches, FoundSpans& found) const {
    const Strings strings = strings_of(stretches);
    const WarningsDiverted muted;
    size_t done = 0;
    locate_many(
        index_, {strings.starts, strings.lengths},
        {.page = {0, settings_.places}, .threads = settings_.threads},
        [&](calzone_hit hit) {
          calzone_span& span = found.spans[hit.pattern / strands()];
          if (span.place_count == settings_.places) return true;
          hit.reverse_strand = static_cast<int>(hit.pattern % strands());
          ++span.place_count;
          found.places.push_back(hit);
          return true;
        },
        done);
  }

  const Index& index_;
  SpanSettings settings_;
  std::vector<Prepared> queries_;
};

}  // namespace

void find_spans(const Index& index, const Batch& queries, const SpanSettings& settings,
                const std::function<bool(const calzone_span&)>& receive, size_t& done) {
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
          if (!receive(span)) return false;
        }
        done = starts[group + 1];
        return true;
      });
}

void measure_overlap(const Index& index, const Batch& queries, const SpanSettings& settings,
                     std::span<uint64_t> covered) {
  std::ranges::fill(covered, 0);
  uint64_t reached = 0;
  size_t done = 0;
  find_spans(
      index, queries, settings,
      [&](const calzone_span& span) {
        covered[span.query] +=
            span.to - std::max(span.from, covered[span.query] == 0 ? 0 : reached);
        reached = span.to;
        return true;
      },
      done);
}

// Of the spans that start at or before an offset, the last one extends furthest.
void matching_statistics(const Index& index, Bytes query, const SpanSettings& settings,
                         std::span<uint64_t> out) {
  std::ranges::fill(out, 0);
  const uint8_t* const start = query.data();
  const size_t length = query.size();
  size_t done = 0;
  find_spans(
      index, {{&start, 1}, {&length, 1}}, settings,
      [&](const calzone_span& span) {
        out[span.from] = span.to - span.from;
        return true;
      },
      done);
  for (size_t at = 1; at < out.size(); ++at) out[at] = std::max(out[at] + 1, out[at - 1]) - 1;
}

}  // namespace calzone
