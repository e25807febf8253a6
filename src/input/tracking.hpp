// An index that follows its files: it remembers where they are and how they were chosen. This is
// the one part of the input library that calls the index library.
#pragma once

#include <calzone_input.h>

#include "src/input/inputs.hpp"

namespace calzone {

// Each has the work of the call in calzone_input.h with the same name.
void write_inputs(calzone_writer* writer, std::span<const std::string> paths, Options options);

// False to stop.
using ReceiveChange = std::function<bool(calzone_change kind, const std::string& path)>;

void find_changes(const std::string& path, const Options& options, const ReceiveChange& receive);
void update(const std::string& path, const Options& options, calzone_on_progress progress,
            void* context, const ReceiveChange& receive);

}  // namespace calzone
