#include "src/succinct/prefix_codes.hpp"

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

TEST(words_and_numbers_of_every_width_come_back) {
  const std::string texts[] = {"x", "", fibonacci_frequencies(20), random_text(all_bytes(), 3000)};
  const auto number_for = [](uint64_t at) {
    return at * 0x9E3779B97F4A7C15 & low_bits(at % (BitWriter::kMostBits + 1));
  };
  PrefixCodes::Builder builder;
  BitWriter out;
  for (const std::string& text : texts) {
    std::array<uint64_t, 256> counts{};
    for (const uint8_t byte : bytes_of(text)) ++counts[byte];
    const PrefixCodes::Words words = builder.add(counts);
    for (unsigned at = 0; at < text.size(); ++at) {
      out.put(words[bytes_of(text)[at]].bits, words[bytes_of(text)[at]].length);
      out.put(number_for(at), at % (BitWriter::kMostBits + 1));
    }
  }
  const PrefixCodes codes = builder.finish();
  const auto bytes = Array<uint8_t>::copy_of(out.bytes());
  BitReader in(bytes, 0);
  for (size_t code = 0; code < std::size(texts); ++code) {
    for (unsigned at = 0; at < texts[code].size(); ++at) {
      EXPECT_EQ(codes.decode(code, in), bytes_of(texts[code])[at]);
      EXPECT_EQ(in.get(at % (BitWriter::kMostBits + 1)), number_for(at));
    }
  }
}

}  // namespace
}  // namespace calzone::test
