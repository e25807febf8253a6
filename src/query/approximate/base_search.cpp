#include "src/query/approximate/base_search.hpp"

#include <unordered_set>

#include "src/base/error.hpp"
#include "src/base/warnings.hpp"
#include "src/query/approximate/base_rows.hpp"
#include "src/query/approximate/base_verifier.hpp"
#include "src/query/approximate/byte_search.hpp"
#include "src/query/convert.hpp"

namespace calzone {
namespace {

// Patterns are located together until they have this many rows.
constexpr uint64_t kMostRowsHeld = 2 * kMiB;

bool is_plain_dna(Bytes pattern) {
  return pattern.data() != nullptr &&
         std::ranges::all_of(pattern, [](uint8_t byte) { return kDnaBases[byte] != 0; });
}

// Whether search schemes can replace the byte search for patterns of A, C, G and T. They find the
// same matches faster.
bool suits_schemes(const Index& index, const Query& query) {
  const Tolerance tolerance = query.tolerance;
  return query.kind == Query::kApproximate && query.page.is_whole() &&
         (!tolerance.edits || (tolerance.only_bases && tolerance.avoids_gaps)) &&
         !(query.parts_strands && query.both_strands) &&
         std::ranges::all_of(index.members(),
                             [](const Member& one) { return can_turn_in_schemes(one.corpus()); }) &&
         !index.holds('U') && index.holds_mostly_bases();
}

class BaseSearch {
 public:
  BaseSearch(const Index& index, const Query& query, uint64_t most)
      : index_(index), query_(query), rules_{query.tolerance}, most_(most) {}

  void add(Bytes pattern) {
    const SequenceRules& sequence = query_.sequence;
    const auto owner = static_cast<uint32_t>(strand_starts_.size());
    if (!sequence.are_reads) check_approximate(pattern, query_);
    if (!pattern.empty()) check_pattern(pattern);
    if (pattern.size() > kLongestSchemePattern)
      fail(CALZONE_ERROR_LIMIT, "a sequence has over ", kLongestSchemePattern, " bases");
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

  bool run(const std::function<bool(std::vector<Match>&)>& visit) {
    const std::span<const Member> members = index_.members();
    const size_t patterns = strand_starts_.size();
    strand_starts_.push_back(strands_.size());
    found_.resize(patterns);
    std::vector<Plan> plans;
    std::vector<uint64_t> held(patterns);
    for (const Member& member : members) {
      const Plan& own = plans.emplace_back(plan_for(member.corpus()));
      for (const SchemeRows& one : own.rows) held[owners_[one.pattern]] += one.rows.size();
      for (const uint32_t strand : own.seeded) held[owners_[strand]] = kMostRowsHeld;
    }
    for (size_t first = 0, end = 0; first < patterns; first = end) {
      for (uint64_t total = 0; end < patterns && total < kMostRowsHeld;) total += held[end++];
      for (size_t at = 0; at < members.size(); ++at)
        locate(members[at], plans[at], {strand_starts_[first], strand_starts_[end]});
      for (size_t at = first; at < end; ++at) {
        if (std::vector<Match> own = std::move(found_[at]); !visit(own)) return false;
      }
    }
    return true;
  }

 private:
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

  struct Plan {
    std::vector<SchemeRows> rows;
    std::vector<uint32_t> seeded;  // the strands that are searched by seeds or by a scan instead
  };

  bool has_edits() const { return query_.tolerance.slack() > 0; }

  Plan plan_for(const Corpus& corpus) const {
    // With edits, a page is cut from all the matches, unless a scan may fill it sooner.
    constexpr uint64_t kMostRowsForPage = 16 * kKiB;
    Plan plan;
    if (!(has_edits() ? can_turn_in_schemes(corpus) : can_follow_schemes(corpus))) {
      plan.seeded.resize(strands_.size());
      std::iota(plan.seeded.begin(), plan.seeded.end(), 0);
      return plan;
    }
    std::vector<SchemePattern> patterns;
    for (const BasePattern& strand : strands_) patterns.push_back({strand.sets, strand.core});
    SchemeRules rules = {query_.tolerance, rules_};
    if (has_edits()) {
      const PlanCosts costs(corpus, 0, PlanCosts::kApproximateMatching);
      rules.row_cost = costs.candidates(1);
      rules.most_cost = std::max(costs.scan(), costs.candidates(kMostRowsForPage / 16));
      if (most_ < UINT64_MAX)
        rules.most_cost = std::min(rules.most_cost, costs.candidates(kMostRowsForPage));
    }
    SchemeResult result = follow_schemes(corpus, patterns, rules);
    plan.rows = std::move(result.rows);
    for (uint32_t strand = 0; strand < strands_.size(); ++strand) {
      if (result.costs[strand] > rules.most_cost) plan.seeded.push_back(strand);
    }
    return plan;
  }

  // Takes the strands in order, so that a pattern's matches come in the same order by either
  // method.
  void locate(const Member& member, const Plan& plan, Range strands) {
    for (auto next = std::ranges::lower_bound(plan.seeded, strands.begin);
         next != plan.seeded.end() && *next < strands.end; strands.begin = *next++ + 1) {
      locate_rows(member, plan.rows, {strands.begin, *next});
      std::vector<Match>& matches = found_[owners_[*next]];
      if (matches.size() >= most_) continue;
      BaseVerifier verifier(member.corpus(), strands_[*next], rules_);
      SeedSearch search(verifier, most_, query_.threads);
      for (std::optional<Match> match; matches.size() < most_ && (match = search.next());) {
        if (to_index(member, match->positions)) matches.push_back(*match);
      }
    }
    locate_rows(member, plan.rows, strands);
  }

  void locate_rows(const Member& member, std::span<const SchemeRows> rows, Range strands) {
    rows = {std::ranges::lower_bound(rows, strands.begin, {}, &SchemeRows::pattern),
            std::ranges::lower_bound(rows, strands.end, {}, &SchemeRows::pattern)};
    if (rows.empty()) return;
    if (has_edits()) {
      const SequenceRules& sequence = query_.sequence;
      const bool needs_only_loci = sequence.selects() && sequence.motifs_before.size() <= 1 &&
                                   sequence.motifs_after.size() <= 1;
      locate_edited_rows(member.corpus(), strands_, rules_, rows, needs_only_loci, hits_);
    } else if (most_ < UINT64_MAX) {
      return locate_pages(member, rows);
    } else {
      locate_base_rows(member.corpus(), strands_, rules_, rows, hits_);
    }
    take_hits(member);
  }

  // Strands with few rows are located in one batch. A strand with many rows is located in pieces,
  // until its pattern's page is full.
  void locate_pages(const Member& member, std::span<const SchemeRows> rows) {
    constexpr uint64_t kPiece = 256;
    std::vector<SchemeRows> few;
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
      for (SchemeRows rest : rows.first(size)) {
        while (!rest.rows.empty() && matches.size() < most_) {
          SchemeRows piece = rest;
          rest.rows.begin = piece.rows.end = std::min(rest.rows.end, rest.rows.begin + kPiece);
          locate_base_rows(member.corpus(), strands_, rules_, {&piece, 1}, hits_);
          std::erase_if(hits_, [&](const BaseHit& hit) {
            return !seen.insert(hit.match.positions.begin).second;
          });
          take_hits(member);
        }
      }
    }
    flush();
  }

  // Moves `hits_` to `found_`. Duplicates are dropped, since several searches may find one match.
  void take_hits(const Member& member) {
    const auto key = [](const BaseHit& hit) {
      return __uint128_t{hit.pattern} << 64 | hit.match.positions.begin;
    };
    if (!has_edits()) std::ranges::sort(hits_, {}, key);
    for (size_t at = 0; at < hits_.size(); ++at) {
      Match match = hits_[at].match;
      if ((at == 0 || key(hits_[at]) != key(hits_[at - 1])) && to_index(member, match.positions))
        found_[owners_[hits_[at].pattern]].push_back(match);
    }
    hits_.clear();
  }

  const Index& index_;
  const Query& query_;
  BaseRules rules_;
  uint64_t most_;
  std::vector<BasePattern> strands_;
  std::vector<uint32_t> owners_;           // the pattern of each strand
  std::vector<size_t> strand_starts_;      // the first strand of each pattern
  std::vector<std::vector<Match>> found_;  // for each pattern
  std::vector<BaseHit> hits_;
};

}  // namespace

bool are_bases(const Index& index, const Batch& batch, const Query& query) {
  if (query.sequence.reads_bases()) return true;
  for (size_t at = 0; query.kind == Query::kApproximate && at < batch.size(); ++at) {
    // A very short pattern matches almost everywhere, so its matches are better streamed.
    if (batch[at].size() < 12 + 2 * size_t{query.tolerance.errors} || !is_plain_dna(batch[at]))
      return false;
  }
  return suits_schemes(index, query);
}

bool find_bases(const Index& index, const Batch& batch, const Query& query, uint64_t most,
                const std::function<bool(std::vector<Match>&)>& visit) {
  BaseSearch search(index, query, most);
  try {
    for (size_t at = 0; at < batch.size(); ++at) search.add(batch[at]);
  } catch (const Error&) {
    if (!search.run(visit)) return false;
    throw;
  }
  return search.run(visit);
}

void warn_of_letters(const Index& index, const Batch& batch, const Query& query) {
  if (query.sequence.reads_bases() && index.length() > 0 &&
      index.spelling().kind != TextKind::kNucleotides &&
      (!index.holds_mostly_bases() || index.holds('a')))
    warn(
        "the indexed text is not only sequences in upper case, and only its letters A, C, G, T and "
        "U can match. Build it with `fasta`, or from documents with `preset=genome`");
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
         ". Use `iupac` to expand them");
}

}  // namespace calzone
