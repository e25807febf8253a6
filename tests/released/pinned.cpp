#include "tests/released/pinned.hpp"

#include <algorithm>
#include <array>

namespace calzone::test {
namespace {

class PinnedRandom {
 public:
  uint32_t below(uint32_t bound) {
    state_ = state_ * 6364136223846793005 + 1442695040888963407;
    return static_cast<uint32_t>(state_ >> 33) % bound;
  }

 private:
  uint64_t state_ = 1;
};

}  // namespace

std::string pinned_letters(std::string_view letters, size_t length) {
  PinnedRandom random;
  std::string text(length, 'N');
  const auto size = static_cast<uint32_t>(letters.size());
  for (char& letter : text) letter = random.below(3000) == 0 ? '\n' : letters[random.below(size)];
  return text.replace(length / 2, 40, 40, 'N');
}

std::string pinned_mixture() {
  PinnedRandom random;
  std::string text;
  while (text.size() < 400'000) {
    const uint32_t kind = random.below(1000);
    if (kind < 2) {
      const uint32_t length = random.below(2000);
      text += text.substr(random.below(static_cast<uint32_t>(text.size()) + 1), length);
    } else if (kind < 4) {
      text.append(random.below(400), '=');
    } else if (kind < 40) {
      text += static_cast<char>(random.below(256));
    } else {
      for (uint32_t word = 1 + random.below(1 + random.below(5000)); word > 0; word /= 20)
        text += "etaoinshrdlcumwfgypb"[word % 20];
      text += kind < 140 ? '\n' : ' ';
    }
  }
  return text;
}

std::string pinned_versions() {
  PinnedRandom random;
  std::string text = pinned_letters("ACGT", 3000);
  for (int copy = 1; copy < 100; ++copy) {
    text += text.substr(text.size() - 3000);
    text[text.size() - 1 - random.below(3000)] = 'x';
  }
  return text;
}

void check_pinned_additions(const Handle& index, const std::string& options,
                            const std::string& text) {
  for (size_t position = 0; position < text.size(); position += text.size() / 50) {
    const std::string piece = text.substr(position, 5);
    if (options.find("bidirectional") != std::string::npos) {
      calzone_cursor* cursor = nullptr;
      size_t taken = 0;
      EXPECT_OK(calzone_cursor_open(index.get(), &cursor));
      EXPECT_OK(calzone_cursor_extend(cursor, CALZONE_RIGHT, classic(piece), piece.size(), &taken));
      EXPECT_EQ(calzone_cursor_count(cursor), scan(text, piece).size());
      calzone_cursor_close(cursor);
    }
    if (options.find("lcp") == std::string::npos) continue;
    uint64_t row = 0;
    uint64_t shared = 0;
    std::array<uint64_t, 2> neighbours{};
    EXPECT_OK(calzone_inverse_suffix_array(index.get(), position, &row));
    EXPECT_OK(calzone_suffix_array(index.get(), row - 1, row + 1, neighbours.data()));
    EXPECT_OK(calzone_lcp(index.get(), row, row + 1, &shared));
    EXPECT_EQ(neighbours[1], position);
    const std::string_view suffix = std::string_view(text).substr(position);
    const auto ends = std::ranges::mismatch(suffix, std::string_view(text).substr(neighbours[0]));
    EXPECT_EQ(shared, ends.in1 - suffix.begin());
  }
}

}  // namespace calzone::test
