#include <calzone_spans.h>

#include "src/base/boundary.hpp"
#include "tests/support/indexes.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

struct GrownStruct {
  size_t size;
  uint64_t first;
  uint64_t added;
};

TEST(a_struct_is_used_only_within_the_size_that_its_caller_states) {
  constexpr size_t kFirstSize = offsetof(GrownStruct, added);
  GrownStruct earlier = {kFirstSize, 1, 2};
  EXPECT_EQ(read_struct(&earlier, "it", kFirstSize).first, 1);
  EXPECT_EQ(read_struct(&earlier, "it", kFirstSize).added, 0);
  write_struct(&earlier, {sizeof earlier, 3, 4});
  EXPECT(earlier.size == kFirstSize && earlier.first == 3 && earlier.added == 2);
  earlier.size = sizeof(size_t);
  EXPECT_THROWS("it->size is too small", read_struct(&earlier, "it", kFirstSize));
}

TEST(the_spans_of_separate_searches_are_merged) {
  const calzone_hit early = {.position = 5};
  const calzone_hit late = {.position = 50};
  const calzone_span all[] = {{sizeof(calzone_span), 1, 0, 4, 1},
                              {sizeof(calzone_span), 0, 2, 9, 1, &late, 1},
                              {sizeof(calzone_span), 0, 3, 8, 7},
                              {sizeof(calzone_span), 0, 6, 12, 1},
                              {sizeof(calzone_span), 0, 2, 9, 2, &early, 1}};
  std::vector<const calzone_span*> spans;
  for (const calzone_span& span : all) spans.push_back(&span);
  std::string merged;
  const auto add = [](void* out, const calzone_span* one) -> int {
    *static_cast<std::string*>(out) +=
        concat(one->query, ":", one->from, "-", one->to, " x", one->count, " +", one->newly_covered,
               one->place_count == 1 ? concat(" at ", one->places[0].position) : "", "\n");
    return CALZONE_GO_ON;
  };
  EXPECT_OK(calzone_merge_spans(spans.data(), spans.size(), "places=1", add, &merged));
  EXPECT_EQ(merged, "0:2-9 x3 +7 at 5\n0:6-12 x1 +3\n1:0-4 x1 +4\n");
}

}  // namespace
}  // namespace calzone::test
