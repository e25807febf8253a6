#include "tests/support/sorting.hpp"

#include <divsufsort.h>

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

template <class Entry>
std::vector<uint64_t> induced_rows(Bytes text, const SortRequest& request, unsigned threads) {
  std::vector<Entry> rows(text.size());
  EXPECT(induced_sort(text, std::span(rows), request, Job(threads)));
  return {rows.begin(), rows.end()};
}

}  // namespace

void expect_sorted(std::string_view text, const SortRequest& request, unsigned threads, bool wide) {
  // Of the exact size, so that a sanitizer sees any read past the end.
  const std::vector<uint8_t> bytes(text.begin(), text.end());
  std::vector<saidx_t> judged(bytes.size());
  if (!bytes.empty()) divsufsort(bytes.data(), judged.data(), static_cast<saidx_t>(bytes.size()));
  std::vector<uint64_t> rows = wide ? induced_rows<Uint40>(bytes, request, threads)
                                    : induced_rows<uint32_t>(bytes, request, threads);
  for (size_t row = 0; row < rows.size(); ++row) {
    const auto position = static_cast<uint64_t>(judged[row]);
    const bool is_kept =
        position == 0 || (request.kept_rate > 0 && position % request.kept_rate == 0);
    if (!is_kept && rows[row] == bytes.size() + 1 + bytes[position - 1]) rows[row] = position;
  }
  EXPECT(std::equal(rows.begin(), rows.end(), judged.begin(), [](uint64_t ours, saidx_t theirs) {
    return ours == static_cast<uint64_t>(theirs);
  }));
}

std::string text_with_repeats(size_t length, uint64_t seed) {
  Random random(seed);
  const auto up_to_bits = [&](uint64_t bits) {
    return random.below(uint64_t{1} << random.below(bits + 1));
  };
  const uint64_t letters = 1 + up_to_bits(8);
  const uint64_t first = random.below(2) * (256 - letters);
  const uint64_t fresh = 2 + up_to_bits(10);
  std::string text;
  while (text.size() < length) {
    text += static_cast<char>(first + random.below(letters));
    if (random.below(fresh) != 0) continue;
    const size_t back = 1 + up_to_bits(20) % text.size();
    for (uint64_t copied = up_to_bits(11); copied > 0; --copied) text += text[text.size() - back];
  }
  return text.substr(0, length);
}

std::string zigzag(size_t length, unsigned letters) {
  Random random(letters);
  std::string text(length, '\0');
  for (size_t at = 0; at < length; ++at)
    text[at] = static_cast<char>(at % 2 * 128 + random.below(letters));
  return text;
}

}  // namespace calzone::test
