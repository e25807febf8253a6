// Texts past the reach of 32-bit positions. `make test-large` runs this; it needs 20 GiB of memory
// and 40 GiB of disk where scratch files go.
#include <algorithm>
#include <filesystem>

#include "src/base/bits.hpp"
#include "src/file/atomic_file.hpp"
#include "tests/support/budgets.hpp"

namespace calzone::test {
namespace {

constexpr uint64_t kTwoGiB = uint64_t{1} << 31;
constexpr uint64_t kFourGiB = uint64_t{1} << 32;
constexpr uint64_t kBeyond = 100'000;
// It lies just before each boundary, across it, and just after it.
constexpr std::string_view kMark = "<the mark>";

// One MiB in this many, and those beside the boundaries, are random. The rest are long runs, which
// sort many times faster.
constexpr uint64_t kPeriod = 32;

std::string make_piece(uint64_t number, Random& random) {
  const bool has_lines = number % kPeriod == 0 || (number + 1) * kMiB % kTwoGiB == 0;
  std::string piece;
  while (piece.size() < kMiB) {
    for (uint64_t letters = random.below(1 << 26); letters != 0; letters &= letters - 1)
      piece.append(has_lines ? 1 : random.below(150'000),
                   static_cast<char>('a' + lowest_one(letters)));
    piece += '\n';
  }
  return piece;
}

void write_text(uint64_t length) {
  AtomicFile out("text");
  Random random(length);
  for (uint64_t done = 0; done < length;) {
    std::string piece = make_piece(done / kMiB, random);
    piece.resize(std::min(kMiB, length - done));
    out.file().write(bytes_of(piece));
    done += piece.size();
  }
  for (const uint64_t boundary : {kTwoGiB, kFourGiB}) {
    for (const uint64_t position : {boundary - 40, boundary - 5, boundary + 20}) {
      if (position + kMark.size() <= length) out.file().write_at(position, bytes_of(kMark));
    }
  }
  out.commit();
}

void check_index() {
  EXPECT_OK(calzone_verify("index"));
  const Handle index = open("index", "map");
  const uint64_t length = std::filesystem::file_size("text");
  const Section mapped = File::open("text").map(length).value();
  const std::string_view text = chars_of(mapped.bytes);
  EXPECT_EQ(calzone_length(index.get()), length);
  EXPECT_EQ(positions_of(index, kMark), scan(text, kMark));
  // Its rows are the last of all.
  EXPECT_EQ(positions_of(index, "z\nmnop"), scan(text, "z\nmnop"));
  EXPECT_EQ(count_of(index, "z"), std::ranges::count(text, 'z'));
  for (const uint64_t place : {kBeyond, kTwoGiB, kFourGiB}) {
    const uint64_t from = std::min(place, length) - kBeyond;
    EXPECT_EQ(text_of(index, from, from + 2 * kBeyond - 1), text.substr(from, 2 * kBeyond));
  }
  Random random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const uint64_t position =
        random.below(length / (kPeriod * kMiB)) * kPeriod * kMiB + random.below(kMiB - 60);
    EXPECT_EQ(positions_of(index, text.substr(position, 60)), std::vector{position});
  }
}

void build_within(uint64_t budget, const char* mode) {
  const uint64_t peak = peak_growth([&] {
    EXPECT_OK(calzone_save(build_file("text", concat("index=", mode, " memory=", budget)).get(),
                           "index"));
  });
  EXPECT(peak <= budget);
}

// The last length that libdivsufsort's 32-bit sort takes, and one past the boundary.
TEST_EACH(ssa_in_memory_around_2_to_the_31, 2) {
  write_text(run == 0 ? kTwoGiB - 2 : kTwoGiB + kBeyond);
  build_within(12 * kTwoGiB, "ssa");
  check_index();
}

// Random bases, with runs of N and with copies that differ here and there.
std::string large_genome(uint64_t length) {
  std::string text(length, 'N');
  Random random(length);
  for (uint64_t done = 0, size = 0; done < length; done += size) {
    size = std::min(length - done, 1 + random.below(uint64_t{64} << random.below(14)));
    const uint64_t kind = done < kMiB ? 2 : random.below(50);
    if (kind == 0) continue;
    if (kind % 4 == 1) {
      std::memcpy(&text[done], &text[random.below(done - size)], size);
      for (uint64_t at = 0; at < size; at += 1 + random.below(2000)) text[done + at] = 'G';
      continue;
    }
    for (uint64_t at = 0, bits = 0; at < size; ++at, bits >>= 2) {
      if (at % 16 == 0) bits = random.below(uint64_t{1} << 32);
      text[done + at] = "ACGT"[bits % 4];
    }
  }
  return text;
}

// Extracting the whole text checks every row of the BWT, and every sample.
TEST(three_gigabytes_of_dna_in_memory) {
  const std::string text = large_genome(3'000'000'000);
  Handle index;
  EXPECT(peak_growth([&] { index = build(text, "index=ssa memory=64G"); }) <=
         text.size() / 10 * 43);
  for (uint64_t from = 0; from < text.size(); from += 100'000'000)
    EXPECT(text_of(index, from, from + 99'999'999) ==
           std::string_view(text).substr(from, 100'000'000));
  for (const uint64_t position : {kTwoGiB - 5000, kTwoGiB - 9, kTwoGiB + 5000, text.size() - 20}) {
    const std::string pattern = text.substr(text.find_first_not_of('N', position), 18);
    EXPECT_EQ(positions_of(index, pattern), scan(text, pattern));
  }
}

TEST(ssa_past_2_to_the_32) {
  write_text(kFourGiB + kBeyond);
  build_within(2 * kFourGiB, "ssa arity=8");
  EXPECT(std::filesystem::file_size("index") > kFourGiB);
  check_index();
}

TEST(gn_past_2_to_the_32_in_under_half_its_size) {
  write_text(kFourGiB + kBeyond);
  build_within(kFourGiB / 8 * 3, "gn");
  check_index();
}

}  // namespace
}  // namespace calzone::test
