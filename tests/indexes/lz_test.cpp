#include "tests/support/indexes.hpp"

#include <algorithm>

#include "tests/support/containers.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

// From within one phrase to across hundreds. At some of the lengths the last phrase is a repeat.
TEST(each_occurrence_comes_once_across_any_number_of_phrases) {
  for (const std::string& source : {random_text("ab", 3020), repeated("a", 3020),
                                    repeated("abc", 3020), fibonacci_word(3020)}) {
    for (size_t length = 3000; length < 3020; ++length) {
      const std::string text = source.substr(0, length);
      if (skips_case()) continue;
      const Handle index = build(text, "index=lz");
      for (size_t size = 1; size < length; size += 1 + size / 4) {
        note(concat("length ", length, ", pattern of ", size));
        for (const std::string& pattern : {text.substr(length - size), text.substr(0, size)}) {
          EXPECT_EQ(positions_of(index, pattern), scan(text, pattern));
          EXPECT_EQ(count_of(index, pattern), scan(text, pattern).size());
        }
      }
    }
  }
}

// Then a phrase's neighbour no longer fits the 16 bits that a scan reads.
TEST(very_many_phrases) {
  const std::string text = random_text("abcdefgh", 2'000'000);
  Expected expected(text, 40);
  for (size_t size = 2; size < 9; ++size) expected.add(text.substr(1000, size));
  expected.check(build(text, "index=lz"), 40'000);
}

Handle with_damaged_section(size_t length, std::string_view name,
                            const std::function<void(std::span<char>)>& damage) {
  std::string file = image_of(build(random_text("acgt", length), "index=lz"));
  const Container container = unchecked_container(bytes_of(file));
  const Bytes section = std::ranges::find(container.fields, name, &Field::name)->section.bytes;
  damage(std::span(file).subspan(section.data() - classic(file), section.size()));
  save_container(container, "damaged");
  return open("damaged", "map");
}

TEST(a_trie_with_no_end_and_samples_that_lead_elsewhere_are_errors) {
  // What lies past the last node depends on the width of a node.
  int endless = 0;
  for (size_t length = 1000; length < 200'000; length *= 2) {
    const Handle index =
        with_damaged_section(length, "phrases.trie.nodes.bits",
                             [](std::span<char> bytes) { std::ranges::fill(bytes.last(12), -1); });
    const auto ignore = [](void*, const uint64_t*, size_t) { return 0; };
    endless +=
        calzone_locate_each(index.get(), classic("t"), 1, ignore, nullptr) == CALZONE_ERROR_DAMAGED
            ? 1
            : 0;
  }
  EXPECT(endless > 0);

  const Handle misled = with_damaged_section(
      300'000, "text.samples.bits",
      [](std::span<char> bytes) { std::rotate(bytes.begin(), bytes.begin() + 1600, bytes.end()); });
  for (const uint64_t from : {100, 299'000}) {
    uint8_t byte = 0;
    EXPECT_EQ(calzone_extract(misled.get(), from, from + 1, &byte), CALZONE_ERROR_DAMAGED);
  }
}

}  // namespace
}  // namespace calzone::test
