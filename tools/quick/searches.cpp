#include "tools/quick/searches.hpp"

#include <functional>

#include "src/base/bytes.hpp"
#include "tools/common/program.hpp"
#include "tools/common/random.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::bench {
namespace {

constexpr int kRounds = 5;
// The first turn stops after this time, and the later turns search the patterns that it reached.
constexpr double kSecondsPerTurn = 0.5;

// Gives a status, and adds up its answers.
using Search =
    std::function<int(const Library&, const calzone_index*, Bytes pattern, uint64_t* sum)>;

template <class Item>
int add_position(void* sum, const Item* item) {
  *static_cast<uint64_t*>(sum) += item->from;
  return CALZONE_GO_ON;
}

template <class Item, class Call>
Search search_by(Call Library::*call, const char* options) {
  return [=](const Library& library, const calzone_index* index, Bytes pattern, uint64_t* sum) {
    return (library.*call)(index, pattern.data(), pattern.size(), options, add_position<Item>, sum);
  };
}

int extend_cursor(const Library& library, const calzone_index* index, Bytes pattern,
                  uint64_t* sum) {
  calzone_cursor* cursor = nullptr;
  size_t taken = 0;
  int status = library.cursor_open(index, &cursor);
  if (status == CALZONE_OK)
    status = library.cursor_extend(cursor, CALZONE_LEFT, pattern.data(), pattern.size(), &taken);
  library.cursor_close(cursor);
  *sum += taken;
  return status;
}

// Pieces of lines, without the runs of blanks that would match everywhere.
std::vector<std::string> pieces_of(std::string_view text, size_t number) {
  constexpr size_t kLength = 30;
  tools::Random random(1);
  std::vector<std::string> pieces;
  for (size_t tries = 0; pieces.size() < number && tries < 100 * number; ++tries) {
    const std::string_view piece = text.substr(random.below(text.size() - kLength), kLength);
    if (piece.find_first_of("\n\t*") == std::string_view::npos &&
        piece.find("  ") == std::string_view::npos)
      pieces.emplace_back(piece);
  }
  return pieces;
}

}  // namespace

std::vector<std::string> compare_searches(const std::array<Library, 2>& libraries,
                                          const std::array<std::string, 2>& paths,
                                          std::string_view text) {
  const std::pair<Search, std::vector<std::string>> searches[] = {
      {search_by<calzone_match>(&Library::locate_regex, "fixed ignore_case bytes"),
       pieces_of(text, 1000)},
      {search_by<calzone_line>(&Library::grep, "fixed bytes"), pieces_of(text, 1000)},
      {search_by<calzone_line>(&Library::grep, "bytes"), {"^.{77}$"}},
      {search_by<calzone_match>(&Library::locate_approximate, "mismatches=2"), pieces_of(text, 50)},
      {search_by<calzone_match>(&Library::locate_approximate, "edits=2"), pieces_of(text, 50)},
      {extend_cursor, pieces_of(text, 30'000)}};
  std::array<calzone_index*, 2> indexes{};
  for (const size_t side : {0, 1})
    libraries[side].check(libraries[side].open(paths[side].c_str(), "", &indexes[side]));
  std::vector<std::string> cells;
  for (const auto& [search, patterns] : searches) {
    std::array least = {1e9, 1e9};
    std::array<uint64_t, 2> sums{};
    int status = CALZONE_OK;
    size_t number = patterns.size();
    for (int turn = 0;
         turn < 2 * (least[0] > 2 * kSecondsPerTurn ? 2 : kRounds) && status == CALZONE_OK;
         ++turn) {
      const size_t side = turn % 2;
      const tools::Stopwatch watch;
      for (size_t at = 0; at < number && status == CALZONE_OK; ++at) {
        status = search(libraries[side], indexes[side], bytes_of(patterns[at]), &sums[side]);
        if (turn == 0 && at % 16 == 0 && watch.seconds() > kSecondsPerTurn) number = at + 1;
      }
      least[side] = std::min(least[side], watch.seconds());
      if (status != CALZONE_ERROR_UNSUPPORTED) libraries[side].check(status);
    }
    if (sums[0] != sums[1])
      fail(CALZONE_ERROR_INTERNAL, "the libraries differ in ", kSearchNames[cells.size()]);
    cells.push_back(status == CALZONE_OK ? tools::fixed(least[1] / least[0], 2) : "");
  }
  for (const size_t side : {0, 1}) libraries[side].close(indexes[side]);
  return cells;
}

}  // namespace calzone::bench
