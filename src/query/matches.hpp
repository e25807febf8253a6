// Finds the matches of one pattern in an index: exact, approximate, or of a regular expression.
#pragma once

#include "src/collection/index.hpp"
#include "src/engine/hits.hpp"
#include "src/query/approximate/approximate.hpp"
#include "src/query/regex/grep.hpp"
#include "src/query/spelled.hpp"

namespace calzone {

// Returns false to stop the search. The functions below then return false too.
using VisitMatch = std::function<bool(const Match& match)>;

// The options for searching DNA and RNA. calzone_batch.h describes them.
struct SequenceRules {
  bool are_reads = false;
  bool expands_codes = false;
  // Alternatives.
  std::vector<std::string> motifs_before = {};
  std::vector<std::string> motifs_after = {};
  bool keeps_best = false;
  bool keeps_unique = false;
  bool keeps_loci = false;
  bool are_peptides = false;  // reads of an index of proteins
  // Whether the caller needs each pattern's best match, and whether it is the only one.
  bool needs_best = false;

  // Whether patterns are read as bases, and not as bytes.
  bool reads_bases() const {
    return are_reads || expands_codes || !motifs_before.empty() || !motifs_after.empty();
  }
  bool selects() const { return keeps_best || keeps_unique || keeps_loci; }
};

struct Query {
  enum Kind { kExact, kApproximate, kRegex };

  Kind kind = kExact;
  Tolerance tolerance = {};
  bool both_strands = false;
  RegexFlags syntax = {};
  bool every_pair = false;
  HitPage page = {};
  unsigned threads = 1;
  // find_sorted stops and returns false if it would have to buffer more matches than this.
  uint64_t most_held = UINT64_MAX;
  SequenceRules sequence = {};
  uint64_t sample_size = 0;  // 0 for all matches
  uint64_t seed = 1;
  // Whether the pattern is a plain string that is searched as an expression in order to ignore
  // case.
  bool is_plain = false;

  Spelled::Form form() const {
    if (kind == kRegex && !is_plain)
      return syntax.fixed ? Spelled::kSameLength : Spelled::kExpression;
    return sequence.are_peptides ? Spelled::kPeptide : Spelled::kPattern;
  }
};

// Sorts matches by start, then by end, and then with the forward strand first.
void sort_matches(std::span<Match> matches);

// With Query::is_plain, fails for a pattern that is empty or contains a newline.
void check_plain_pattern(Bytes pattern, const Query& query);

// Fails for a pattern that would match everywhere.
void check_approximate(Bytes pattern, const Query& query);

// Visits matches in the order of calzone_locate_approximate: one strand, and then the other.
bool find_approximate(const Index& index, Bytes pattern, const Query& query,
                      const VisitMatch& visit);

// Visits matches in the order of calzone_locate_regex.
bool find_regex(const Index& index, Bytes expression, const Query& query, const VisitMatch& visit);

// Visits the query's page of matches of any kind, by ascending position.
bool find_sorted(const Index& index, Bytes pattern, const Query& query, const VisitMatch& visit);

// `is_chosen` has a flag for each document, or is empty for all.
void find_lines(const Index& index, Bytes expression, const Query& query,
                const GrepSettings& settings, const std::vector<bool>& is_chosen,
                const ReceiveLine& receive);

}  // namespace calzone
