// Runs work in a child process, so that its memory can be measured and a crash can be reported.
#pragma once

#include <functional>
#include <string>

namespace calzone::tools {

// Sends text from the child to the parent, without buffering.
using Send = std::function<void(std::string_view text)>;

struct ChildOutcome {
  std::string sent;
  // Empty if the work returned normally. Otherwise the message of its exception, or a description
  // of how the process ended.
  std::string failure;
  bool has_thrown = false;
};

// The child's standard output is redirected to standard error.
ChildOutcome run_in_child(const std::function<void(const Send&)>& work);

// Returns the peak resident memory of this process, in bytes.
uint64_t peak_memory();

}  // namespace calzone::tools
