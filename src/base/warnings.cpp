#include "src/base/warnings.hpp"

namespace calzone {

WarningCallback& warning_callback() noexcept {
  static thread_local WarningCallback callback;
  return callback;
}

}  // namespace calzone
