// What the stages of a query share: the description of the query, and its matches.
#pragma once

#include "src/collection/index.hpp"
#include "src/query/approximate/band.hpp"
#include "src/query/regex/matching/syntax.hpp"
#include "src/query/spelled.hpp"

namespace calzone {

struct Match {
  Range positions;
  unsigned distance = 0;
  bool is_reverse = false;
  uint8_t gaps = 0;  // with Tolerance::avoids_gaps, GappedAlignment::gap_rank
};

// Returns false to stop the search, which then returns false too.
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
  // A search reads this again at each step, because a long one may be given more threads.
  unsigned threads = 1;
  SequenceRules sequence = {};
  uint64_t sample_size = 0;  // 0 for all matches
  uint64_t seed = 1;
  // Whether the pattern is a plain string that is searched as an expression in order to ignore
  // case.
  bool is_plain = false;
  // Otherwise a pattern's matches may come in any order, and need not be held.
  bool needs_order = true;
  // Whether an approximate search reports one strand and then the other.
  bool parts_strands = false;

  Spelled::Form form() const {
    if (kind == kRegex && !is_plain)
      return syntax.fixed ? Spelled::kSameLength : Spelled::kExpression;
    return sequence.are_peptides ? Spelled::kPeptide : Spelled::kPattern;
  }
};

}  // namespace calzone
