#include "src/succinct/wavelet_tree.hpp"

#include <numeric>

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

template <class Line>
void check_tree(std::string_view text) {
  using Tree = WaveletTree<Line>;
  const Bytes bytes = bytes_of(text);
  const auto read = [&](uint64_t from, std::span<uint16_t> out) {
    for (uint16_t& symbol : out) symbol = static_cast<uint16_t>(symbol_of(bytes[from++]));
  };
  const Tree tree({text.size(), read}, Job(3));
  std::array<uint64_t, Symbols::kAlphabet> next{};
  for (const uint8_t byte : bytes) ++next[symbol_of(byte)];
  std::exclusive_scan(next.begin(), next.end(), next.begin(), uint64_t{0});
  const auto first = next;

  for (uint64_t at = 0; at < text.size(); ++at) {
    const uint64_t other = symbol_of(bytes[at * 7 % text.size()]);
    EXPECT(tree.sorted_range({0, at}, other) == Range{first[other], next[other]});
    uint64_t place = at;
    while (!Tree::at_leaf(place)) place = tree.down(tree.cursor(place));
    EXPECT_EQ(Tree::symbol(place), symbol_of(bytes[at]));
    EXPECT_EQ(Tree::position(place), next[symbol_of(bytes[at])]++);
  }
  for (uint64_t symbol = 0; symbol < next.size(); ++symbol) {
    EXPECT_EQ(tree.sorted_range({0, text.size()}, symbol).size(), next[symbol] - first[symbol]);
  }
}

void check(std::string_view text) {
  note(concat("length ", text.size()));
  check_tree<QuadLine>(text);
  check_tree<OctLine>(text);
}

TEST(trees_of_every_size) {
  const std::string text = prose(2049);
  for (size_t size = 0; size <= text.size(); ++size) {
    if (size < 4 || !skips_case()) check(text.substr(0, size));
  }
}

TEST(many_superblocks_and_chunks) {
  check(repeated("a", 300'000));
  check(prose(300'000));
  check(random_text(all_bytes(), 140'000));
  check(fibonacci_frequencies(26));
}

TEST(exceptions_anywhere_in_a_line_and_filling_lines) {
  for (const char* frequent : {"ACGT", "abcdefgh"}) {
    std::string text = random_text(frequent, 300'000);
    for (size_t at = 0; at < 449 * 500; at += 449) text[at] = "NRYKMSW\n"[at % 8];
    text.replace(131'072 - 300, 700, 700, 'N');
    text.back() = 'N';
    check(text);
  }
}

TEST(estimates_are_close_on_random_digits) {
  const std::string text = random_text("ACGT", 7'500'000);
  const auto read = [&](uint64_t from, std::span<uint16_t> out) {
    std::copy_n(&text[from], out.size(), out.begin());
  };
  const WaveletTree<QuadLine> tree({text.size(), read}, Job());
  EXPECT(tree.has_hints());
  for (uint64_t at = 0; at < text.size() - 2000; at += 1009) {
    const uint64_t exact = tree.sorted_range({0, at}, 'G').end;
    const uint64_t estimate = tree.estimate(tree.code('G').digits, at);
    EXPECT(estimate + 56 > exact && estimate < exact + 56);
  }
}

}  // namespace
}  // namespace calzone::test
