#include "src/query/approximate/base_search.hpp"

#include <unordered_set>

#include "src/base/error.hpp"
#include "src/base/warnings.hpp"
#include "src/query/approximate/base_verifier.hpp"
#include "src/query/approximate/byte_search.hpp"
#include "src/query/approximate/scheme_search.hpp"
#include "src/query/convert.hpp"

namespace calzone {
namespace {

// Patterns are located together until they have this many rows.
constexpr uint64_t kMostRowsHeld = 2 * kMiB;
constexpr uint64_t kLongestSequence = uint64_t{1} << 30;

bool is_plain_dna(Bytes pattern) {
  return pattern.data() != nullptr &&
         std::ranges::all_of(pattern, [](uint8_t byte) { return kDnaBases[byte] != 0; });
}

// Whether search schemes can replace the byte search for patterns of A, C, G and T. They find the
// same matches faster.
bool suits_schemes(const Index& index, const Query& query) {
  return query.kind == Query::kApproximate && !query.tolerance.edits && query.page.is_whole() &&
         !(query.parts_strands && query.both_strands) &&
         std::ranges::all_of(index.members(),
                             [](const Member& one) {
                               return can_follow_schemes(one.corpus()) &&
                                      one.corpus().reversed() != nullptr;
                             }) &&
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

  bool run(const std::function<bool(std::vector<Match>&)>& visit) {
    const std::span<const Member> members = index_.members();
    const size_t patterns = strand_starts_.size();
    strand_starts_.push_back(strands_.size());
    found_.resize(patterns);
    std::vector<std::vector<BaseRows>> rows(members.size());
    std::vector<uint64_t> held(patterns);
    for (size_t at = 0; at < members.size(); ++at) {
      if (uses_seeds(members[at])) {
        std::ranges::fill(held, kMostRowsHeld);
      } else {
        rows[at] = follow_schemes(members[at].corpus(), strands_, rules_);
        for (const BaseRows& one : rows[at]) held[owners_[one.pattern]] += one.rows.size();
      }
    }
    for (size_t first = 0, end = 0; first < patterns; first = end) {
      for (uint64_t total = 0; end < patterns && total < kMostRowsHeld;) total += held[end++];
      for (size_t at = 0; at < members.size(); ++at)
        locate(members[at], rows[at], {strand_starts_[first], strand_starts_[end]});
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

  bool uses_seeds(const Member& member) const {
    return query_.tolerance.edits || !can_follow_schemes(member.corpus());
  }

  void locate(const Member& member, std::span<const BaseRows> rows, Range strands) {
    for (uint64_t at = strands.begin; uses_seeds(member) && at < strands.end; ++at) {
      std::vector<Match>& matches = found_[owners_[at]];
      if (matches.size() >= most_) continue;
      BaseVerifier verifier(member.corpus(), strands_[at], rules_);
      SeedSearch search(verifier, most_, query_.threads);
      for (std::optional<Match> match; matches.size() < most_ && (match = search.next());) {
        if (to_index(member, match->positions)) matches.push_back(*match);
      }
    }
    rows = {std::ranges::lower_bound(rows, strands.begin, {}, &BaseRows::pattern),
            std::ranges::lower_bound(rows, strands.end, {}, &BaseRows::pattern)};
    if (rows.empty()) return;
    if (most_ < UINT64_MAX) return locate_pages(member, rows);
    locate_base_rows(member.corpus(), strands_, rules_, rows, hits_);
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
        while (!rest.rows.empty() && matches.size() < most_) {
          BaseRows piece = rest;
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
    std::ranges::sort(hits_, {}, key);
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
