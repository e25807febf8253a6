#include "indexes/rlfm/run_length_bwt.hpp"
#include "indexes/rlfm/run_locator.hpp"
#include "src/fm/fm_engine.hpp"

namespace calzone {
namespace {

using TextSampled = FmEngine<RunLengthBwt>;
using RunSampled = FmEngine<RunLengthBwt, RunLocator>;

constexpr OptionSpec kOptions[] = {choice_option("sampling", "text|runs")};
constexpr std::string_view kModes[] = {"sampling=runs"};

std::unique_ptr<Engine> build(const Build& build) {
  return build.options.text("sampling") == "runs" && !build.is_reversed
             ? build_engine<RunSampled>(build)
             : build_engine<TextSampled>(build);
}

std::unique_ptr<Engine> blank(Basics basics, const Fields& stored) {
  return stored.peek_mode(2, stored.has("run_ends.lows.size") ? 1 : 0) == 1
             ? blank_engine<RunSampled>(basics, stored)
             : blank_engine<TextSampled>(basics, stored);
}

MemoryNeed need(const Build& build) {
  return build.options.text("sampling") == "runs" ? RunSampled::need(build)
                                                  : TextSampled::need(build);
}

}  // namespace

const Backend& rlfm_backend() {
  static constexpr Backend kBackend = {"rlfm", ".rl", kOptions, kModes, build, blank, need};
  return kBackend;
}

}  // namespace calzone
