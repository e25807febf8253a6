#include "src/query/approximate/schemes.hpp"

#include "tests/support/test.hpp"

namespace calzone::test {
namespace {

bool allows(const SchemeSearch& search, const std::vector<unsigned>& errors) {
  unsigned sum = 0;
  for (size_t at = 0; at < search.order.size(); ++at) {
    sum += errors[search.order[at] - '0'];
    if ('0' + sum < static_cast<unsigned>(search.least[at]) ||
        '0' + sum > static_cast<unsigned>(search.most[at]))
      return false;
  }
  return true;
}

void expect_covered(const Scheme& scheme, std::vector<unsigned>& errors, size_t part,
                    unsigned left) {
  if (part == scheme.parts)
    return EXPECT(
        std::ranges::any_of(scheme.searches, [&](const auto& one) { return allows(one, errors); }));
  for (errors[part] = 0; errors[part] <= left; ++errors[part])
    expect_covered(scheme, errors, part + 1, left - errors[part]);
}

TEST_EACH(every_spread_of_the_mismatches_is_allowed_by_some_search, 14) {
  const Scheme scheme = scheme_for(run / 2, run % 2 == 0);
  std::vector<unsigned> errors(scheme.parts);
  expect_covered(scheme, errors, 0, run / 2);
}

}  // namespace
}  // namespace calzone::test
