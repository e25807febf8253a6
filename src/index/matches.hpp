// The matches of one pattern in an index: exact, approximate, or of an expression.
#pragma once

#include "src/backend/hits.hpp"
#include "src/index/index.hpp"
#include "src/search/approximate.hpp"
#include "src/search/grep.hpp"

namespace calzone {

// False to stop. The functions below then give false too.
using VisitMatch = std::function<bool(const Match& match)>;

// What biologists ask of a search. calzone_batch.h describes each.
struct SequenceRules {
  bool are_reads = false;
  bool expands_codes = false;
  std::string motif_before = {};
  std::string motif_after = {};
  bool keeps_best = false;
  bool keeps_unique = false;
  bool keeps_loci = false;

  // Whether patterns are read as bases, and not as bytes.
  bool reads_bases() const {
    return are_reads || expands_codes || !motif_before.empty() || !motif_after.empty();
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
  // find_sorted gives up, as if it were stopped, where it would hold more matches than this.
  uint64_t most_held = UINT64_MAX;
  SequenceRules sequence = {};
  uint64_t sample_size = 0;  // 0 for all matches
  uint64_t seed = 1;
  // The pattern is a string that is searched as an expression, so that it matches in any case.
  bool is_plain = false;
};

// Fails for a pattern of that kind that an expression cannot stand for.
void check_plain_pattern(Bytes pattern, const Query& query);

// Fails for a pattern that would match everywhere.
void check_approximate(Bytes pattern, const Query& query);

// As calzone_locate_approximate gives them: one strand and then the other.
bool find_approximate(const Index& index, Bytes pattern, const Query& query,
                      const VisitMatch& visit);

// As calzone_locate_regex gives them.
bool find_regex(const Index& index, Bytes expression, const Query& query, const VisitMatch& visit);

// The query's page of matches of any kind, by ascending position.
bool find_sorted(const Index& index, Bytes pattern, const Query& query, const VisitMatch& visit);

// `is_chosen` has a flag for each document, or is empty for all.
void find_lines(const Index& index, Bytes expression, const Query& query,
                const GrepSettings& settings, const std::vector<bool>& is_chosen,
                const ReceiveLine& receive);

}  // namespace calzone
