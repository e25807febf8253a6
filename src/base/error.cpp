#include "src/base/error.hpp"

#include <cerrno>
#include <system_error>

namespace calzone {

void fail_io(const char* action, std::string_view path) {
  const int cause = errno;
  fail(cause == ENOMEM ? CALZONE_ERROR_MEMORY : CALZONE_ERROR_IO, "cannot ", action, " ",
       in_quotes(path), ": ", std::generic_category().message(cause));
}

void fail_damaged() {
  fail(CALZONE_ERROR_DAMAGED, "the index is damaged: its data structures are inconsistent");
}

}  // namespace calzone
