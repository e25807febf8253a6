#include "indexes/rlfm/move_bwt.hpp"
#include "indexes/rlfm/run_length_bwt.hpp"
#include "indexes/rlfm/run_samples.hpp"
#include "indexes/rlfm/subsamples.hpp"
#include "src/engine/fm/fm_engine.hpp"

namespace calzone {
namespace {

constexpr OptionSpec kRlfmOptions[] = {choice_option("layout", "blocks|move"),
                                       choice_option("sampling", "text|runs"), Subsamples::kOption};
constexpr std::string_view kRlfmModes[] = {"sampling=runs", "layout=move sampling=runs",
                                           "subsample=64 sampling=runs"};

struct Kind {
  decltype(Backend::build) build;
  decltype(Backend::make_empty) make_empty;
  decltype(Backend::memory_needed) memory_needed;

  template <class Engine>
  static constexpr Kind of() {
    return {build_engine<Engine>, make_empty_engine<Engine>, Engine::memory_needed};
  }
};

// Indexed by the stored mode: three kinds of sampling for each layout. Modes 0 and 1 have no field
// "mode", and are recognized by their other fields.
constexpr Kind kKinds[] = {Kind::of<FmEngine<RunLengthBwt>>(),
                           Kind::of<FmEngine<RunLengthBwt, RunLocator<RunSamples>>>(),
                           Kind::of<FmEngine<RunLengthBwt, RunLocator<Subsamples>, 2>>(),
                           Kind::of<FmEngine<MoveBwt, SampledLocator, 3>>(),
                           Kind::of<FmEngine<MoveBwt, RunLocator<MoveSamples>, 4>>(),
                           Kind::of<FmEngine<MoveBwt, RunLocator<Subsamples>, 5>>()};

const Kind& kind_for(const Build& build) {
  const Options& options = build.options;
  const bool at_runs = options.text("sampling") == "runs";
  const bool has_subsamples = options.has(Subsamples::kOption.name);
  if (has_subsamples && !at_runs)
    fail(CALZONE_ERROR_OPTION, "the option subsample needs sampling=runs");
  const size_t sampling = !at_runs || build.is_reversed ? 0 : has_subsamples ? 2 : 1;
  return kKinds[(options.text("layout") == "move" ? 3 : 0) + sampling];
}

std::unique_ptr<Engine> build_rlfm(const Build& build) { return kind_for(build).build(build); }

std::unique_ptr<Engine> make_empty_rlfm(Basics basics, const Fields& stored) {
  const uint64_t mode =
      stored.peek_mode(std::size(kKinds), stored.has("run_ends.lows.size") ? 1 : 0);
  return kKinds[mode].make_empty(basics, stored);
}

// Subsamples need every position, for which a parse takes much scratch space.
Parsing parsing_for_rlfm(const Options& options) {
  return options.has(Subsamples::kOption.name) ? Parsing::kOnRequest : Parsing::kAlways;
}

MemoryNeed memory_for_rlfm(const Build& build) { return kind_for(build).memory_needed(build); }

}  // namespace

const Backend& rlfm_backend() {
  static constexpr Backend kBackend = {.name = "rlfm",
                                       .extension = ".rl",
                                       .options = kRlfmOptions,
                                       .modes = kRlfmModes,
                                       .build = build_rlfm,
                                       .make_empty = make_empty_rlfm,
                                       .memory_needed = memory_for_rlfm,
                                       .parsing = parsing_for_rlfm};
  return kBackend;
}

}  // namespace calzone
