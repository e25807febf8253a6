// The description of a backend: its names, its options, and the functions that build and open its
// engine.
#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "src/base/job.hpp"
#include "src/base/options.hpp"
#include "src/construct/text.hpp"
#include "src/engine/documents.hpp"
#include "src/engine/engine.hpp"

namespace calzone {

// The parameters that every index has.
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

// The peak memory of a streamed build after the suffix sort.
struct MemoryNeed {
  uint64_t shared = 0;
  uint64_t per_thread = 0;
  // The further memory that an in-memory build may use, excluding the text and its suffix array.
  uint64_t extra_if_in_memory = 0;

  MemoryNeed operator+(const MemoryNeed& other) const {
    return {shared + other.shared, per_thread + other.per_thread,
            extra_if_in_memory + other.extra_if_in_memory};
  }
};

// If a backend lists this option, a build saves the index in the file of that name.
constexpr OptionSpec kFilenameOption = text_option("filename");

// The classic name of the sample rate, for a backend that lists it.
constexpr OptionSpec kClassicRateOption = number_option("-D");

// When a repetitive text is sorted by its prefix-free parse.
enum class Parsing { kOnRequest, kInPlaceOfBlocks, kAlways };

struct Backend {
  const char* name;
  const char* extension;
  // The backend's own options, in addition to those that all backends accept.
  std::span<const OptionSpec> options;
  // Option strings that select a structure other than the default. The conformance suite, the
  // validator and the benchmark run each mode.
  std::span<const std::string_view> modes;

  std::unique_ptr<Engine> (*build)(const Build& build);
  // Returns an empty engine of the kind that `stored` describes. The caller then loads its fields.
  std::unique_ptr<Engine> (*make_empty)(Basics basics, const Fields& stored);
  // Null if the backend cannot build from a streamed text.
  MemoryNeed (*memory_needed)(const Build& build) = nullptr;
  // Whether opening always reads the whole file, and therefore always verifies the checksums.
  bool opens_by_reading = false;
  // The peak memory of an in-memory build, in bytes per text byte. It includes the text but not the
  // samples.
  uint64_t memory_per_byte = 7;
  // The option that a bare number stands for in the classic interface.
  const OptionSpec* bare_number = nullptr;
  // Returns the memory_per_byte of options that prevent a streamed build, and 0 for other options.
  uint64_t (*memory_if_unstreamable)(const Options& options) = nullptr;
  // Null if it does not build from a prefix-free parse.
  Parsing (*parsing)(const Options& options) = nullptr;

  bool streams(const Options& given) const {
    return memory_needed != nullptr &&
           (memory_if_unstreamable == nullptr || memory_if_unstreamable(given) == 0);
  }
  uint64_t most_memory_per_byte(const Options& given) const {
    return std::max(memory_per_byte,
                    memory_if_unstreamable == nullptr ? 0 : memory_if_unstreamable(given));
  }
};

inline Parsing parse_in_place_of_blocks(const Options& /*options*/) {
  return Parsing::kInPlaceOfBlocks;
}

// Implementations of `build` and `make_empty` for an engine that has constructors from Build and
// from Basics.
template <class Kind>
std::unique_ptr<Engine> build_engine(const Build& build) {
  return std::make_unique<Kind>(build);
}
template <class Kind>
std::unique_ptr<Engine> make_empty_engine(Basics basics, const Fields& /*stored*/) {
  return std::make_unique<Kind>(basics);
}

// The backends of this library, the default first. indexes/registry.cpp defines it.
std::span<const Backend* const> linked_backends();

// Returns the start of an option string for each mode of `backend`, such as "ssa arity=8". The
// default mode is first.
std::vector<std::string> mode_names(const Backend& backend);
// Returns the mode_names of all linked backends.
std::vector<std::string> linked_modes();

}  // namespace calzone
