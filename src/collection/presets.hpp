// Presets: named sets of build options for common kinds of data.
#pragma once

#include <algorithm>

#include "src/base/bytes.hpp"
#include "src/base/options.hpp"
#include "src/collection/text_kind.hpp"

namespace calzone {

constexpr OptionSpec kPresetOption = choice_option("preset", "code|corpus|genome");

struct Preset {
  std::string_view name;
  std::string_view backend;
  uint64_t sample_rate;
  // These two are ignored if the chosen backend does not support them.
  const char* store;
  bool is_bidirectional = false;
  // Applies only to an index that a writer builds. 0 means a single file.
  uint64_t shard_size = 0;
  TextKind text = TextKind::kBytes;  // of the documents that a program hands over
};

// docs/stored-text.md gives the reasons for them.
constexpr Preset kPresets[] = {
    {"code", "af", 64, "zstd", false, 64 * kMiB},
    {"corpus", "af", 64, "zstd", false, 256 * kMiB, TextKind::kUtf8},
    {"genome", "ssa", 16, "packed", true, 0, TextKind::kNucleotides},
};

// Returns the preset that the options name, or null.
inline const Preset* preset_in(const Options& options) {
  const auto* const found =
      std::ranges::find(kPresets, options.text(kPresetOption.name), &Preset::name);
  return found == std::end(kPresets) ? nullptr : found;
}

}  // namespace calzone
