// What a backend gives the library: its names, its options, and how to build and open an engine.
#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "src/backend/documents.hpp"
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
  const Documents* documents = nullptr;  // only a Collection needs them
  // The reversed text's index never locates, whatever the options say.
  bool is_reversed = false;
};

// The most memory that a build takes after sorting, when the text is streamed.
struct MemoryNeed {
  uint64_t shared = 0;
  uint64_t per_thread = 0;
  // What a build in memory may take beyond that, the text and its suffix array.
  uint64_t if_held = 0;

  MemoryNeed operator+(const MemoryNeed& other) const {
    return {shared + other.shared, per_thread + other.per_thread, if_held + other.if_held};
  }
};

// If a backend lists this option, a build saves the index in the file of that name.
constexpr OptionSpec kFilenameOption = text_option("filename");

// The classic name of the sample rate, for a backend that lists it.
constexpr OptionSpec kClassicRateOption = number_option("-D");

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
  // Only for a backend that builds from a streamed text.
  MemoryNeed (*need)(const Build& build) = nullptr;
  // Opening reads the whole file anyway, so it always verifies the checksums.
  bool opens_by_reading = false;
  // The most bytes a text byte that a build in memory takes, with the text but without the samples.
  uint64_t memory_per_byte = 7;
  // The option that a bare number stands for in the classic interface.
  const OptionSpec* bare_number = nullptr;
  // For options with which a build cannot stream, their memory_per_byte; for others 0.
  uint64_t (*only_in_memory)(const Options& options) = nullptr;

  bool streams(const Options& given) const {
    return need != nullptr && (only_in_memory == nullptr || only_in_memory(given) == 0);
  }
  uint64_t most_memory_per_byte(const Options& given) const {
    return std::max(memory_per_byte, only_in_memory == nullptr ? 0 : only_in_memory(given));
  }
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
// Those of all the backends.
std::vector<std::string> linked_modes();

}  // namespace calzone
