// Keeps an index up to date with its files.
#pragma once

#include <calzone_input.h>

#include <functional>

#include "src/base/options.hpp"

namespace calzone {

// Returns false to stop.
using ReceiveChange = std::function<bool(calzone_change kind, const std::string& path)>;

// Each function implements the call of the same name in calzone_input.h.
void find_changes(const std::string& path, const Options& options, const ReceiveChange& receive);
void update(const std::string& path, const Options& options, calzone_on_progress progress,
            void* context, const ReceiveChange& receive);

}  // namespace calzone
