#include "src/query/approximate/scheme_search.hpp"

#include "src/query/approximate/edit_branches.hpp"
#include "src/query/approximate/mismatch_branches.hpp"

namespace calzone {

bool can_follow_schemes(const Corpus& corpus) {
  return corpus.engine().stepper() != nullptr && corpus.has_rows();
}

bool can_turn_in_schemes(const Corpus& corpus) {
  return can_follow_schemes(corpus) && corpus.reversed() != nullptr;
}

SchemeResult follow_schemes(const Corpus& corpus, std::span<const SchemePattern> patterns,
                            const SchemeRules& rules) {
  return rules.tolerance.slack() > 0 ? EditBranches(corpus, patterns, rules).run()
                                     : MismatchBranches(corpus, patterns, rules).run();
}

}  // namespace calzone
