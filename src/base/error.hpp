// The one exception type. The C boundary turns it into an error number and a message.
#pragma once

#include <calzone.h>

#include <stdexcept>
#include <string>
#include <string_view>

#include "src/base/strings.hpp"

namespace calzone {

class Error : public std::runtime_error {
 public:
  Error(calzone_error code, const std::string& message)
      : std::runtime_error(message), code_(code) {}

  calzone_error code() const { return code_; }

 private:
  calzone_error code_;
};

// Out of line and cold, so that a check in a hot loop costs only its branch.
template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void fail(calzone_error code, const Parts&... parts) {
  throw Error(code, concat(parts...));
}

// "cannot <action> '<path>': <what errno says>"
[[noreturn]] void fail_io(const char* action, std::string_view path);

// Throws CALZONE_ERROR_DAMAGED. A query calls this when it finds data that no valid index contains.
[[noreturn, gnu::cold]] void fail_damaged();

}  // namespace calzone
