// Turns the rows that a search scheme found for patterns of bases into their matches.
#pragma once

#include "src/query/approximate/scheme_search.hpp"

namespace calzone {

// Appends the matches among some rows of a search with mismatches. A match may come several times.
void locate_base_rows(const Corpus& corpus, std::span<const BasePattern> patterns, BaseRules rules,
                      std::span<const SchemeRows> rows, std::vector<BaseHit>& hits);

// The same for a search with edits. `rows` must have all the rows of their patterns. The matches of
// a pattern come once each, in ascending order. With `needs_only_loci`, those that cannot be the
// best of their locus may be left out.
void locate_edited_rows(const Corpus& corpus, std::span<const BasePattern> patterns,
                        BaseRules rules, std::span<const SchemeRows> rows, bool needs_only_loci,
                        std::vector<BaseHit>& hits);

}  // namespace calzone
