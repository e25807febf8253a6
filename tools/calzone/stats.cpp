#include "src/construct/statistics.hpp"
#include "tools/calzone/commands.hpp"
#include "tools/calzone/progress.hpp"
#include "tools/common/files.hpp"
#include "tools/common/program.hpp"

namespace calzone::tools {

int stats_command(const std::string& path) {
  const Buffer<uint8_t> text = read_text(path);
  ProgressLine line;
  const Job job(0, ProgressLine::callback, &line);
  const Statistics found = statistics(text.span(), SuffixArray(text.span(), job), job);
  line.show("");

  print(concat("length: ", text.size(), "\nalphabet size: ", found.alphabet_size,
               "\ninverse match probability: ", fixed(found.inverse_match_probability, 4), "\n"));
  for (size_t order = 0; order < found.orders.size(); ++order) {
    print(concat("H", order, ": ", fixed(found.orders[order].entropy, 4), "\nH", order,
                 " contexts: ", found.orders[order].contexts, "\n"));
  }
  print(concat("BWT runs: ", found.bwt_runs, "\n"));
  return 0;
}

}  // namespace calzone::tools
