#include "src/file/section.hpp"

#include "src/base/bits.hpp"
#include "src/base/cancel.hpp"

namespace calzone {

// The margins are not zeros, so that tests notice a result that depends on bytes outside a copy.
uint8_t* Room::take(uint64_t size) {
  constexpr uint8_t kJunk = 0xA5;
  auto* const block = static_cast<uint8_t*>(::operator new(size + 2 * kCacheLine));
  std::memset(block, kJunk, kCacheLine);
  std::memset(block + kCacheLine + size, kJunk, kCacheLine);
  std::memcpy(block, &last_, sizeof last_);
  last_ = block;
  return block + kCacheLine;
}

void Room::release(void* last) noexcept {
  while (last != nullptr) ::operator delete(std::exchange(last, load_unaligned<void*>(last)));
}

void Section::read(const std::function<void(Bytes)>& take) const {
  const uint64_t at_once = guard != nullptr ? 256 * kKiB : 64 * kMiB;
  for (uint64_t done = 0; done < size(); done += at_once) {
    if (done > 0) check_cancelled();
    const Range piece = {done, std::min(size(), done + at_once)};
    Room room;
    take({guard != nullptr ? guard->view(piece, room) : bytes.data() + done, piece.size()});
  }
}

}  // namespace calzone
