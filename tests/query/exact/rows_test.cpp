#include <numeric>

#include "tests/support/shards.hpp"

namespace calzone::test {
namespace {

void check_rows(const Handle& handle, const std::string& text) {
  const calzone_index* const index = handle.get();
  const uint64_t rows = text.size() + 1;
  std::vector<uint64_t> sorted(rows);
  std::iota(sorted.begin(), sorted.end(), 0);
  std::ranges::sort(sorted, {}, [&](uint64_t at) { return std::string_view(text).substr(at); });
  std::vector<uint64_t> positions(rows);
  EXPECT_OK(calzone_suffix_array(index, 0, rows, positions.data()));
  EXPECT_EQ(positions, sorted);

  std::array<uint64_t, 256> ranks{};
  for (uint64_t row = 0, got = 0; row < rows; ++row) {
    const uint64_t position = sorted[row];
    const int before = position == 0 ? -1 : static_cast<uint8_t>(text[position - 1]);
    const uint64_t rank = before < 0 ? 0 : ranks[before]++;
    if (row % 7 != 0 && row + 1 != rows && position > 1 && position + 2 < rows) continue;
    int byte = 0;
    EXPECT(calzone_bwt_at(index, row, &byte) == 0 && byte == before);
    EXPECT(calzone_lf(index, row, &got) == 0 && sorted.at(got) == (position + rows - 1) % rows);
    EXPECT(calzone_psi(index, row, &got) == 0 && sorted.at(got) == (position + 1) % rows);
    EXPECT(calzone_inverse_suffix_array(index, position, &got) == 0 && got == row);
    if (before < 0) continue;
    EXPECT(calzone_bwt_rank(index, static_cast<uint8_t>(before), row, &got) == 0 && got == rank);
    const std::string pattern = text.substr(position - 1, 1 + row % 5);
    calzone_node found{};
    calzone_node link{};
    EXPECT_OK(calzone_find_rows(index, classic(pattern) + 1, pattern.size() - 1, &found));
    EXPECT(found.from <= row && row < found.to);
    EXPECT_OK(calzone_weiner_link(index, found, static_cast<uint8_t>(before), &link));
    std::vector<uint64_t> places(sorted.begin() + link.from, sorted.begin() + link.to);
    std::ranges::sort(places);
    EXPECT_EQ(places, scan(text, pattern));
  }
  calzone_node none = {1, 1};
  uint64_t rank = 0;
  EXPECT(calzone_find_rows(index, classic(text + "x"), rows, &none) == 0 &&
         none.from + none.to == 0);
  EXPECT(calzone_bwt_rank(index, 'a', rows, &rank) == 0 && rank == ranks['a']);
  EXPECT_FAILS(calzone_lf(index, rows, &rank), CALZONE_ERROR_ARGUMENT, "past the index's");
  EXPECT_FAILS(calzone_bwt_rank(index, 'a', rows + 1, &rank), CALZONE_ERROR_ARGUMENT,
               "not a range");
}

TEST_EACH(every_step_equals_that_of_a_plain_suffix_array, modes().size()) {
  const std::string& mode = modes()[run];
  uint64_t row = 0;
  if (!has_fixed_bwt(mode)) {
    EXPECT_FAILS(calzone_lf(build("text", mode).get(), 0, &row), CALZONE_ERROR_UNSUPPORTED,
                 "need a BWT");
    return;
  }
  for (const std::string& text :
       {std::string(), repeated("a", 1200), prose(1280), random_text(all_bytes(), 700)}) {
    for (const auto& [options, length] :
         {std::pair(" samplerate=16", 2000), {" samplerate=5000 lcp", 200}}) {
      if (skips_case()) continue;
      note(concat(mode, options, " on ", text.size(), " bytes"));
      check_rows(build(text.substr(0, length), mode + options), text.substr(0, length));
    }
  }
  const Handle counting = build("banana", mode + " samplerate=0");
  EXPECT(calzone_psi(counting.get(), 1, &row) == 0 && row == 0);
  EXPECT_FAILS(calzone_suffix_array(counting.get(), 0, 1, &row), CALZONE_ERROR_UNSUPPORTED,
               "samplerate=0");
  EXPECT_FAILS(calzone_inverse_suffix_array(counting.get(), 0, &row), CALZONE_ERROR_UNSUPPORTED,
               "samplerate=0");
}

TEST(rows_belong_to_one_shard) {
  uint64_t row = 0;
  EXPECT_FAILS(calzone_lf(build_shards("folder", {prose(5000), prose(5000)}, "shard_size=5K").get(),
                          0, &row),
               CALZONE_ERROR_UNSUPPORTED, "shard");
}

}  // namespace
}  // namespace calzone::test
