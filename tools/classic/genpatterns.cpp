#include <algorithm>
#include <numeric>
#include <vector>

#include "src/file/collector.hpp"
#include "src/input/file_walk.hpp"
#include "src/input/query_files.hpp"
#include "tools/classic/output_file.hpp"
#include "tools/common/random.hpp"

namespace calzone::tools {
namespace {

constexpr Usage kUsage = {
    "genpatterns", 4, 5,
    "FILE LENGTH NUMBER OUT [FORBIDDEN]\n"
    "Chooses NUMBER random substrings of LENGTH bytes from FILE, and writes them to OUT.\n"
    "If FORBIDDEN is given, no substring contains any of its bytes, or a zero byte.\n"
    "FORBIDDEN may use the escapes \\n \\\\ \\b \\e \\f \\r \\t \\v \\a and \\cDDD (a decimal byte "
    "value).\n"
    "Set the environment variable CALZONE_SEED to a number for repeatable output."};

// Calls `visit` in order with each position at which `length` allowed bytes start.
template <class Visit>
void for_each_start(Bytes text, uint64_t length, const std::bitset<256>& forbidden, Visit visit) {
  uint64_t allowed = 0;
  for (uint64_t end = 0; end < text.size(); ++end) {
    allowed = forbidden[text[end]] ? 0 : allowed + 1;
    if (allowed >= length) visit(end + 1 - length);
  }
}

void run(Arguments arguments) {
  const uint64_t length = number_argument("LENGTH", arguments[1], 1, kMaxTextLength);
  const uint64_t number = number_argument("NUMBER", arguments[2], 1, kMostQueries);
  const std::string_view typed = arguments.size() > 4 ? arguments[4] : "";
  if (typed.find_first_of("\r\n") != std::string_view::npos) {
    fail(CALZONE_ERROR_ARGUMENT,
         R"(FORBIDDEN goes on the header line: write a line end as \n or \r)");
  }
  std::bitset<256> forbidden = forbidden_bytes(typed);
  if (arguments.size() > 4) forbidden[0] = true;
  Random random = Random::from_environment();
  refuse_same_file(arguments[0], arguments[3]);
  OutputFile out(arguments[3]);
  const Buffer<uint8_t> text = read_bytes(arguments[0]);

  uint64_t choices = 0;
  for_each_start(text.span(), length, forbidden, [&](uint64_t) { ++choices; });
  if (choices == 0) {
    fail(CALZONE_ERROR_ARGUMENT, in_quotes(arguments[0]), " has no ", length, " bytes in a row",
         forbidden.any() ? " that are not forbidden" : "");
  }
  // Each pattern draws a rank among the allowed starts. A second pass turns ranks into positions.
  std::vector<uint64_t> starts(number);
  for (uint64_t& rank : starts) rank = random.below(choices);
  std::vector<uint32_t> by_rank(number);
  std::iota(by_rank.begin(), by_rank.end(), 0);
  std::ranges::sort(by_rank, {}, [&](uint32_t pattern) { return starts[pattern]; });
  auto next = by_rank.begin();
  uint64_t rank = 0;
  for_each_start(text.span(), length, forbidden, [&](uint64_t start) {
    while (next != by_rank.end() && starts[*next] == rank) starts[*next++] = start;
    ++rank;
  });

  out.write(concat(header_start(number, length, arguments[0]), " forbidden=", typed, "\n"));
  for (const uint64_t start : starts) out.write(chars_of(text.span().subspan(start, length)));
  out.finish();
}

}  // namespace
}  // namespace calzone::tools

int main(int argc, char** argv) {
  return calzone::tools::run_classic(calzone::tools::kUsage, argc, argv, calzone::tools::run);
}
