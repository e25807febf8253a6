// Runs git on a work tree that may come from anyone. The tree's configuration cannot make git start
// a program or use the network, and the caller's environment cannot point it at another tree.
#pragma once

#include <string>
#include <vector>

namespace calzone {

struct GitResult {
  bool has_succeeded = false;
  std::string output;
  std::string messages;
};

// `top` is the absolute folder that has the entry .git. The wait can be cancelled.
GitResult run_confined_git(const std::string& top, const std::vector<std::string>& arguments);

}  // namespace calzone
