#include "src/file/collector.hpp"
#include "src/input/file_walk.hpp"
#include "src/input/query_files.hpp"
#include "tools/classic/output_file.hpp"
#include "tools/common/random.hpp"

namespace calzone::tools {
namespace {

constexpr Usage kUsage = {
    "genintervals", 4, 4,
    "FILE LENGTH NUMBER OUT\n"
    "Chooses NUMBER random intervals of LENGTH bytes within FILE.\n"
    "Writes them to OUT for run_queries, as one line 'from,to' each.\n"
    "Set the environment variable CALZONE_SEED to a number for repeatable output."};

void run(Arguments arguments) {
  const uint64_t length = number_argument("LENGTH", arguments[1], 1, kMaxTextLength);
  const uint64_t number = number_argument("NUMBER", arguments[2], 1, kMostQueries);
  const File file = File::open(arguments[0]);
  const auto known = file.size();
  const uint64_t size = known ? *known : read_whole(file).size();
  if (length > size) {
    fail(CALZONE_ERROR_ARGUMENT, "LENGTH is ", length, ", but ", in_quotes(file.name()),
         " has only ", size, " bytes");
  }
  Random random = Random::from_environment();
  refuse_same_file(arguments[0], arguments[3]);
  OutputFile out(arguments[3]);
  out.write(header_start(number, length, arguments[0]) + "\n");
  for (uint64_t i = 0; i < number; ++i) {
    const uint64_t from = random.below(size - length + 1);
    out.write(concat(from, ",", from + length - 1, "\n"));
  }
  out.finish();
}

}  // namespace
}  // namespace calzone::tools

int main(int argc, char** argv) {
  return calzone::tools::run_classic(calzone::tools::kUsage, argc, argv, calzone::tools::run);
}
