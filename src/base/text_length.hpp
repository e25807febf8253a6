// The limit on the length of a text.
#pragma once

#include "src/base/bytes.hpp"
#include "src/base/error.hpp"

namespace calzone {

// Fails if a text is too long. The message starts with `name`, so a path must be quoted.
inline void check_text_length(uint64_t length, std::string_view name) {
  if (length > kMaxTextLength)
    fail(CALZONE_ERROR_LIMIT, name, " is longer than the limit of ", kMaxTextLength, " bytes");
}

}  // namespace calzone
