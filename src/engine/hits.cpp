#include "src/engine/hits.hpp"

#include "src/base/cancel.hpp"

namespace calzone {

std::span<uint64_t> Hits::room(uint64_t wanted, unsigned threads) {
  if (!is_open()) return {};
  check_cancelled();
  // A receiver gets short pieces, which stay in the cache.
  const uint64_t piece = (threads == 1 ? 4 : 16 * threads) * (receive_ ? kKiB : 4 * kKiB);
  // No piece crosses the start of the page.
  wanted = std::min(wanted, page_.skip > 0 ? page_.skip : page_.most);
  if (receive_) wanted = std::min(wanted, piece);
  if (wanted > memory_.size() - size_) {
    const size_t capacity = std::max(size_ + wanted, 2 * memory_.size());
    reallocate(block_, capacity);
    memory_ = {block_.get(), capacity};
  }
  return memory_.subspan(size_, std::min(wanted, piece));
}

void Hits::filled(std::span<uint64_t> positions) {
  if (filter_) positions = positions.first(filter_(positions));
  if (page_.cut({0, positions.size()}).empty()) return;
  if (!receive_) {
    size_ += positions.size();
  } else if (!receive_(positions)) {
    page_.most = 0;
  }
}

}  // namespace calzone
