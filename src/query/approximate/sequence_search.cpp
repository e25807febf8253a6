#include "src/query/approximate/sequence_search.hpp"

#include <unordered_set>

#include "src/base/error.hpp"
#include "src/base/in_order.hpp"
#include "src/base/warnings.hpp"
#include "src/query/approximate/scheme_search.hpp"
#include "src/query/approximate/seed_search.hpp"
#include "src/query/ranking.hpp"

namespace calzone {
namespace {

// A search of several patterns ends early once it has this many rows to locate.
constexpr uint64_t kMostRowsHeld = 2 * kMiB;
constexpr uint64_t kLongestSequence = uint64_t{1} << 30;

bool is_plain_dna(Bytes pattern) {
  return pattern.data() != nullptr &&
         std::ranges::all_of(pattern, [](uint8_t byte) { return kDnaBases[byte] != 0; });
}

// Whether search schemes can replace the byte search for patterns of A, C, G and T. They find the
// same matches faster.
bool suits_schemes(const Index& index, const Query& query) {
  return query.kind == Query::kApproximate && !query.tolerance.edits &&
         query.page.end() == UINT64_MAX && query.page.skip == 0 &&
         std::ranges::all_of(index.members(),
                             [](const Member& one) {
                               return can_follow_schemes(one.corpus()) &&
                                      one.corpus().reversed() != nullptr;
                             }) &&
         !index.holds('U') && index.holds_mostly_bases();
}

// Searches for some patterns on one thread.
class GroupSearch {
 public:
  GroupSearch(const Index& index, const Batch& batch, const Query& query, bool uses_bases)
      : index_(index),
        batch_(batch),
        query_(query),
        rules_{query.tolerance},
        uses_bases_(uses_bases) {}

  // Finishes at least the first pattern, or throws that pattern's error.
  SequenceMatches run(Range patterns) {
    found_.resize(patterns.size());
    for (size_t at = 0, held = 0; at < found_.size(); held += found_[at++].size()) {
      try {
        if (held > kMostRowsHeld) found_.resize(at);
        if (at < found_.size())
          uses_bases_ ? add_strands(batch_[patterns.begin + at])
                      : search_bytes(batch_[patterns.begin + at], found_[at]);
      } catch (const Error& error) {
        if (at == 0 || error.code() == CALZONE_ERROR_CANCELLED) throw;
        found_.resize(at);
      }
    }
    for (const Member& member : uses_bases_ ? index_.members() : std::span<const Member>())
      search_member(member);
    SequenceMatches result = {patterns.begin};
    for (std::vector<Match>& matches : found_) {
      if (!is_paged()) select_matches(matches, query_.sequence);
      if (query_.sequence.needs_best)
        result.have_one_best.push_back(query_.page.skip == 0 && has_one_best(matches));
      const Range page = overlap({0, matches.size()}, {query_.page.skip, query_.page.end()});
      const bool is_cut = page.size() < matches.size();
      if (is_cut && !is_paged()) std::ranges::sort(matches, is_better);
      const std::span<Match> kept =
          std::span(matches).subspan(page.empty() ? 0 : page.begin, page.size());
      if (is_cut || is_paged()) sort_matches(kept);
      result.matches.insert(result.matches.end(), kept.begin(), kept.end());
      if (query_.sample_size > 0) draw_sample(batch_[result.first + result.ends.size()], result);
      result.ends.push_back(result.matches.size());
      matches = {};
    }
    return result;
  }

 private:
  // Whether only a page of each pattern's matches is needed. The search then stops early, and the
  // page is cut from the matches in the order in which they are found.
  bool is_paged() const {
    const SequenceRules& rules = query_.sequence;
    return (query_.page.skip > 0 || query_.page.most < UINT64_MAX) && !rules.selects() &&
           rules.motifs_before.size() <= 1 && rules.motifs_after.size() <= 1 &&
           !(rules.needs_best && query_.tolerance.errors > 0);
  }

  // The matches that a paged search needs. A second exact match shows that none is the best.
  uint64_t wanted() const {
    return std::max<uint64_t>(query_.page.end(), query_.sequence.needs_best ? 2 : 0);
  }

  // Replaces the last pattern's matches by a sample of them.
  void draw_sample(Bytes pattern, SequenceMatches& result) const {
    const size_t first = result.ends.empty() ? 0 : result.ends.back();
    if (result.matches.size() == first) return;
    const Match best = std::ranges::min(std::span(result.matches).subspan(first), is_better);
    result.matches.resize(first);
    bool has_best = false;
    find_sorted(index_, pattern, query_, [&](const Match& match) {
      has_best = has_best || !is_better(best, match);
      result.matches.push_back(match);
      return true;
    });
    if (!has_best && query_.sequence.needs_best) result.have_one_best.back() = false;
  }

  void search_bytes(Bytes pattern, std::vector<Match>& matches) const {
    Query alone = query_;
    alone.threads = 1;
    alone.sample_size = 0;
    alone.page = {0, is_paged() ? wanted() : UINT64_MAX};
    if (query_.sequence.are_peptides && pattern.size() <= query_.tolerance.errors) return;
    find_sorted(index_, pattern, alone, [&](const Match& match) {
      matches.push_back(match);
      return true;
    });
  }

  void add_strands(Bytes pattern) {
    const SequenceRules& sequence = query_.sequence;
    const auto owner = static_cast<uint32_t>(strand_starts_.size());
    if (!sequence.are_reads) check_approximate(pattern, query_);
    if (!pattern.empty()) check_pattern(pattern);
    if (pattern.size() > kLongestSequence)
      fail(CALZONE_ERROR_LIMIT, "a sequence has over ", kLongestSequence, " bases");
    const auto odd = std::ranges::find_if(
        pattern, [&](uint8_t letter) { return !sequence.are_reads && kIupacBases[letter] == 0; });
    if (odd != pattern.end())
      fail(CALZONE_ERROR_ARGUMENT, "the pattern has ", in_quotes(chars_of({&*odd, 1})),
           ", which is not a letter of DNA");
    strand_starts_.push_back(strands_.size());
    if (pattern.size() <= query_.tolerance.errors) return;
    const std::string none;
    const auto alternatives = [&](const std::vector<std::string>& motifs) {
      return motifs.empty() ? std::span(&none, 1) : std::span(motifs);
    };
    for (const std::string& before : alternatives(sequence.motifs_before)) {
      for (const std::string& after : alternatives(sequence.motifs_after))
        add_with_motifs(bytes_of(before), pattern, bytes_of(after));
    }
    owners_.resize(strands_.size(), owner);
  }

  void add_with_motifs(Bytes before, Bytes pattern, Bytes after) {
    BasePattern forward = {{}, {before.size(), before.size() + pattern.size()}};
    forward.sets.resize(forward.core.end + after.size());
    const auto put = [&](Bytes letters, const BaseTable& table, uint64_t first) {
      std::ranges::transform(letters, forward.sets.begin() + first,
                             [&](uint8_t letter) { return table[letter]; });
    };
    put(before, kIupacBases, 0);
    put(pattern, query_.sequence.expands_codes ? kIupacBases : kReadBases, forward.core.begin);
    put(after, kIupacBases, forward.core.end);
    if (query_.both_strands) {
      BasePattern reverse = forward.reverse_complement();
      if (query_.sequence.are_reads || reverse.sets != forward.sets || reverse.core != forward.core)
        strands_.push_back(std::move(reverse));
    }
    strands_.push_back(std::move(forward));
  }

  // The strands of the patterns that are still wanted.
  std::span<const BasePattern> wanted_strands() const {
    return std::span(strands_).first(
        found_.size() < strand_starts_.size() ? strand_starts_[found_.size()] : strands_.size());
  }

  void search_member(const Member& member) {
    const Corpus& corpus = member.corpus();
    const std::span<const BasePattern> strands = wanted_strands();
    if (query_.tolerance.edits || !can_follow_schemes(corpus)) {
      for (uint32_t which = 0; which < wanted_strands().size(); ++which) {
        const bool may_stop = is_paged() && member.removed_documents() == 0;
        search_by_seeds(corpus, strands, which, rules_, may_stop ? wanted() : UINT64_MAX, hits_);
        if ((held_ += hits_.size()) > kMostRowsHeld) found_.resize(owners_[which] + 1);
        take_hits(member);
      }
      return;
    }
    const std::vector<BaseRows> all = follow_schemes(corpus, strands, rules_);
    std::span<const BaseRows> rows = all;
    for (const BaseRows& one : all) {
      if (owners_[one.pattern] < found_.size() && (held_ += one.rows.size()) > kMostRowsHeld)
        found_.resize(owners_[one.pattern] + 1);
    }
    while (!rows.empty() && owners_[rows.back().pattern] >= found_.size())
      rows = rows.first(rows.size() - 1);
    if (is_paged()) return locate_pages(member, rows);
    locate_base_rows(corpus, strands, rules_, rows, hits_);
    take_hits(member);
  }

  // Strands with few rows are located in one batch. A strand with many rows is located in pieces,
  // until its pattern's page is full.
  void locate_pages(const Member& member, std::span<const BaseRows> rows) {
    constexpr uint64_t kPiece = 256;
    std::vector<BaseRows> few;
    const auto flush = [&] {
      locate_base_rows(member.corpus(), strands_, rules_, std::exchange(few, {}), hits_);
      take_hits(member);
    };
    for (size_t size = 0; !(rows = rows.subspan(size)).empty();) {
      uint64_t total = 0;
      for (size = 0; size < rows.size() && rows[size].pattern == rows[0].pattern; ++size)
        total += rows[size].rows.size();
      if (total <= kPiece) {
        few.insert(few.end(), rows.begin(), rows.begin() + size);
        continue;
      }
      flush();
      std::vector<Match>& matches = found_[owners_[rows[0].pattern]];
      std::unordered_set<uint64_t> seen;
      for (BaseRows rest : rows.first(size)) {
        while (!rest.rows.empty() && matches.size() < wanted()) {
          BaseRows piece = rest;
          rest.rows.begin = piece.rows.end = std::min(rest.rows.end, rest.rows.begin + kPiece);
          locate_base_rows(member.corpus(), strands_, rules_, {&piece, 1}, hits_);
          std::erase_if(hits_,
                        [&](const BaseHit& hit) { return !seen.insert(hit.position).second; });
          take_hits(member);
        }
      }
    }
    flush();
  }

  // Moves `hits_` to `found_`. Duplicates are dropped, since several searches may find one match.
  void take_hits(const Member& member) {
    const auto key = [](const BaseHit& hit) {
      return __uint128_t{hit.pattern} << 64 | hit.position;
    };
    std::ranges::sort(hits_, {}, key);
    for (size_t at = 0; at < hits_.size(); ++at) {
      const BaseHit& hit = hits_[at];
      const std::optional<uint64_t> from = member.position_of(hit.position);
      if (!from || (at > 0 && key(hit) == key(hits_[at - 1]))) continue;
      const BasePattern& strand = strands_[hit.pattern];
      found_[owners_[hit.pattern]].push_back({{*from, *from + strand.core.size() + hit.longer},
                                              hit.distance,
                                              strand.is_reverse,
                                              hit.gaps});
    }
    hits_.clear();
  }

  const Index& index_;
  const Batch& batch_;
  const Query& query_;
  BaseRules rules_;
  bool uses_bases_;
  std::vector<BasePattern> strands_;
  std::vector<uint32_t> owners_;           // the pattern of each strand
  std::vector<size_t> strand_starts_;      // the first strand of each pattern
  std::vector<std::vector<Match>> found_;  // for each pattern that is still wanted
  std::vector<BaseHit> hits_;
  uint64_t held_ = 0;
};

bool are_bases(const Index& index, const Batch& batch, const Query& query) {
  if (query.sequence.reads_bases()) return true;
  for (size_t at = 0; query.kind == Query::kApproximate && at < batch.size(); ++at) {
    // A very short pattern matches almost everywhere, so its matches are better streamed.
    if (batch[at].size() < 12 + 2 * size_t{query.tolerance.errors} || !is_plain_dna(batch[at]))
      return false;
  }
  return suits_schemes(index, query);
}

}  // namespace

bool is_sequence_search(const Index& index, const Batch& batch, const Query& query) {
  return query.sequence.selects() || query.sequence.are_peptides || are_bases(index, batch, query);
}

// Patterns are searched in groups. The group size adapts to the number of matches so far.
void find_sequences(const Index& index, const Batch& batch, const Query& query,
                    const PrepareMatches& prepare, size_t& done) {
  constexpr uint64_t kLargestGroup = 256;
  constexpr uint64_t kMatchesPerGroup = 32 * kKiB;
  const bool uses_bases = are_bases(index, batch, query);
  if (uses_bases) index.require_text("search for sequences");
  if (query.sequence.reads_bases() && index.length() > 0 &&
      index.spelling().kind != TextKind::kNucleotides &&
      (!index.holds_mostly_bases() || index.holds('a')))
    warn(
        "the indexed text is not only sequences in upper case, and only its letters A, C, G, T and "
        "U can match. Build it with --fasta, or from documents with --preset genome");
  struct Prepared {
    std::function<bool()> give;
    size_t end;
    size_t matches;
  };
  uint64_t group = 4;
  for (bool goes_on = true; goes_on && done < batch.size();) {
    const size_t first = done;
    group = std::min(group, divide_up(batch.size() - first, query.threads));
    const size_t tasks = std::min<size_t>(divide_up(batch.size() - first, group),
                                          query.threads * (group < 16 ? 4 : 32));
    const auto part = [&](size_t task) {
      return Range{first + task * group, std::min(first + (task + 1) * group, batch.size())};
    };
    uint64_t matches = 0;
    map_in_order(
        tasks, query.threads,
        [&](size_t task) {
          SequenceMatches found = GroupSearch(index, batch, query, uses_bases).run(part(task));
          const size_t end = found.first + found.ends.size();
          const size_t size = found.matches.size();
          return Prepared{prepare(std::move(found)), end, size};
        },
        [&](size_t task, const Prepared& prepared) {
          if (!(goes_on = prepared.give())) return false;
          matches += prepared.matches;
          return (done = prepared.end) == part(task).end;
        });
    group = std::clamp<uint64_t>(kMatchesPerGroup * (done - first) / (matches + 1), 1,
                                 std::min(8 * group, kLargestGroup));
  }
}

void warn_of_plain_patterns(const Index& index, const Batch& batch, const Query& query) {
  if (query.kind == Query::kRegex || query.sequence.reads_bases() ||
      warning_callback().receive == nullptr || !is_sequence(index.recorded_kind()))
    return;
  std::array<bool, UINT8_MAX + 1> is_used{};
  for (size_t at = 0; at < batch.size(); ++at) {
    for (const uint8_t byte : batch.patterns[at] == nullptr ? Bytes() : batch[at])
      is_used[byte] = true;
  }
  const auto uses_any = [&](std::string_view letters) {
    return std::ranges::any_of(bytes_of(letters), [&](uint8_t letter) { return is_used[letter]; });
  };
  if (uses_any("acgtu") && index.spelling().kind == TextKind::kBytes) {
    warn(
        "this index has plain documents beside its sequences, so letter case matters in a "
        "pattern. The sequences are in upper case");
  }
  if (uses_any("RYSWKMBDHVNryswkmbdhvn") && index.spelling().kind == TextKind::kNucleotides)
    warn("a pattern has IUPAC codes such as N or R, which ",
         query.tolerance.only_bases ? "count as mismatches" : "match only themselves",
         ". Use --iupac to expand them");
}

}  // namespace calzone
