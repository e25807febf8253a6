#include "src/base/channel/channel.hpp"

namespace calzone {

Channel* calzone_private_channel() noexcept {
  static thread_local Channel own = {};
  return &own;
}

}  // namespace calzone
