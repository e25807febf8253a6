#include "src/succinct/permutation.hpp"

#include <numeric>

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

void check(const std::vector<uint64_t>& forward) {
  const Permutation permutation(pack(forward), Job(3));
  for (size_t first = 0; first < forward.size(); first += Permutation::kMostAtOnce) {
    const size_t size = std::min(Permutation::kMostAtOnce, forward.size() - first);
    std::vector<uint64_t> values(&forward[first], &forward[first] + size);
    permutation.invert(values);
    for (size_t at = 0; at < size; ++at) EXPECT_EQ(values[at], first + at);
  }
}

TEST(cycles_of_every_length_with_and_without_anchors) {
  for (size_t cycle = 1; cycle <= 40; ++cycle) {
    std::vector<uint64_t> forward(cycle * 50);
    for (size_t at = 0; at < forward.size(); ++at) forward[at] = at - at % cycle + (at + 1) % cycle;
    check(forward);
    for (size_t at = 0; at < forward.size(); ++at) forward[at] = (at + cycle) % forward.size();
    check(forward);
  }
}

TEST(random_permutations) {
  Random random(1);
  for (size_t size = 1; size < 200'000; size += 1 + size / 8) {
    std::vector<uint64_t> forward(size);
    std::iota(forward.begin(), forward.end(), 0);
    for (size_t left = size; left > 1; --left)
      std::swap(forward[left - 1], forward[random.below(left)]);
    check(forward);
  }
}

}  // namespace
}  // namespace calzone::test
