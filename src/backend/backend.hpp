// What a backend gives the library: its names, its options, and how to build and open an engine.
#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "src/backend/engine.hpp"
#include "src/base/job.hpp"
#include "src/base/options.hpp"
#include "src/construct/text.hpp"

namespace calzone {

// What every index knows about itself.
struct Basics {
  uint64_t length = 0;       // of the text
  uint64_t sample_rate = 0;  // 0 for an index that only counts
};

struct Build {
  Text& text;
  Basics basics;
  const Options& options;
  const Job& job;
};

struct Backend {
  const char* name;
  const char* extension;
  // Beyond those that all backends take.
  std::span<const OptionSpec> options;
  // Options that give another structure than the default. The conformance suite, the validator and
  // the benchmark run each.
  std::span<const std::string_view> modes;

  std::unique_ptr<Engine> (*build)(const Build& build);
  // An engine of the kind that `stored` holds, whose fields the caller then loads.
  std::unique_ptr<Engine> (*blank)(Basics basics, const Fields& stored);
};

// `build` and `blank` for an engine that is constructed from a Build, and from Basics.
template <class Kind>
std::unique_ptr<Engine> build_engine(const Build& build) {
  return std::make_unique<Kind>(build);
}
template <class Kind>
std::unique_ptr<Engine> blank_engine(Basics basics, const Fields& /*stored*/) {
  return std::make_unique<Kind>(basics);
}

// The backends of this library, the default first. indexes/registry.cpp defines it.
std::span<const Backend* const> linked_backends();

// The start of an option string for each mode of `backend`, the default first: "ssa arity=8".
std::vector<std::string> mode_names(const Backend& backend);

}  // namespace calzone
