// Work in a process of its own, so that its memory can be measured and its crash reported.
#pragma once

#include <functional>
#include <string>

namespace calzone::tools {

// Sends text from the child to the parent at once.
using Send = std::function<void(std::string_view text)>;

struct ChildOutcome {
  std::string sent;
  // Empty if the work returned. Otherwise it is the message of its exception, or says how the
  // process ended.
  std::string failure;
  bool has_thrown = false;
};

// What the child prints goes to standard error.
ChildOutcome run_in_child(const std::function<void(const Send&)>& work);

// The most bytes that this process has had resident.
uint64_t peak_memory();

}  // namespace calzone::tools
