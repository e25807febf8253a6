// Refuses inputs that exceed a limit of the index, before any of them is indexed.
#pragma once

#include "src/input/inputs.hpp"

namespace calzone {

// `shard_size` is 0 for a single file. Streams cannot be read twice, and are left to the writer.
void check_limits(const Inputs& inputs, const InputSettings& settings, uint64_t shard_size,
                  const FileReader::SettingsFor& settings_for = nullptr);

}  // namespace calzone
