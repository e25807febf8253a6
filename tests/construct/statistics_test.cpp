#include "src/construct/statistics.hpp"

#include <cmath>
#include <map>

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

TEST(entropies_follow_their_definition) {
  const Job job;
  for (const std::string& text :
       {std::string("ab"), std::string(9, '\0'), prose(5000), genome(5000)}) {
    const Statistics found = statistics(bytes_of(text), SuffixArray(bytes_of(text), job), job);
    for (size_t order = 0; order < found.orders.size(); ++order) {
      std::map<std::string, double> contexts;
      std::map<std::string, double> strings;
      for (size_t at = 0; at + order < text.size(); ++at) {
        ++contexts[text.substr(at, order)];
        ++strings[text.substr(at, order + 1)];
      }
      double bits = 0;
      for (const auto& [string, count] : strings)
        bits += count * std::log2(contexts[string.substr(0, order)] / count);
      EXPECT_EQ(found.orders[order].contexts, contexts.size());
      EXPECT(std::abs(found.orders[order].entropy - bits / static_cast<double>(text.size())) <
             1e-9);
    }
  }
}

}  // namespace
}  // namespace calzone::test
