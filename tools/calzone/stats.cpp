// The command stats.
#include "src/base/bytes.hpp"
#include "tools/calzone/inputs.hpp"
#include "tools/calzone/progress.hpp"
#include "tools/common/program.hpp"

namespace calzone::tools {

int stats_command(const InputRequest& request) {
  const std::string text = read_text(request);
  ProgressLine line;
  calzone_statistics found = {sizeof found};
  check(calzone_text_statistics(bytes_of(text).data(), text.size(), ProgressLine::callback, &line,
                                &found));
  line.show("");

  print(concat("length: ", text.size(), "\nalphabet size: ", found.alphabet_size,
               "\ninverse match probability: ", fixed(found.inverse_match_probability, 4), "\n"));
  for (size_t order = 0; order < std::size(found.entropies); ++order) {
    print(concat("H", order, ": ", fixed(found.entropies[order], 4), "\nH", order,
                 " contexts: ", found.contexts[order], "\n"));
  }
  print(concat("BWT runs: ", found.bwt_runs, "\n"));
  return 0;
}

}  // namespace calzone::tools
