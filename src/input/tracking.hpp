// Keeps an index up to date with its files. The index records where the files are and how they were
// selected. This is the only part of the input library that calls the index library.
#pragma once

#include <calzone_input.h>

#include "src/input/inputs.hpp"

namespace calzone {

// Each function implements the call of the same name in calzone_input.h.
void write_inputs(calzone_writer* writer, std::span<const std::string> paths, Options options);

// Returns false to stop.
using ReceiveChange = std::function<bool(calzone_change kind, const std::string& path)>;

void find_changes(const std::string& path, const Options& options, const ReceiveChange& receive);
void update(const std::string& path, const Options& options, calzone_on_progress progress,
            void* context, const ReceiveChange& receive);

}  // namespace calzone
