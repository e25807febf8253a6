// Building from files, under a budget.
#pragma once

#include "tests/support/indexes.hpp"

namespace calzone::test {

// "index=..." for the modes that take the option memory.
const std::vector<std::string>& streaming_modes();

Handle build_file(const std::string& path, const std::string& options);

// The size after "memory=" in a message.
uint64_t budget_in(std::string_view message);
// As the library states it.
uint64_t least_budget(const std::string& path, const std::string& options);

// In bytes, from /proc/self/status.
uint64_t process_status(std::string_view key);
// How far the resident size rises during a call.
uint64_t peak_growth(const std::function<void()>& call);

}  // namespace calzone::test
