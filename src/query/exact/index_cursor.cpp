#include "src/query/exact/index_cursor.hpp"

#include "src/base/error.hpp"
#include "src/query/exact/occurrences.hpp"

namespace calzone {

IndexCursor::IndexCursor(const Index& index) : index_(&index) {
  if (index.lacks_removals())
    fail(CALZONE_ERROR_UNSUPPORTED,
         "cannot make a cursor on one shard that has removed documents; open the whole index");
  cursors_.reserve(index.members().size() + index.removals().size());
  const auto add = [&](const Corpus& corpus, bool is_removal) {
    cursors_.push_back({Cursor(corpus), is_removal});
    is_bidirectional_ = is_bidirectional_ && corpus.reversed() != nullptr;
  };
  for (const Member& member : index.members()) add(member.corpus(), false);
  for (const std::shared_ptr<Shard>& removal : index.removals()) add(removal->corpus(), true);
}

void IndexCursor::require_side(Side side) const {
  if (side == Side::kRight && !is_bidirectional_) {
    fail(CALZONE_ERROR_UNSUPPORTED,
         "cannot extend to the right: this index was built without the option bidirectional");
  }
}

size_t IndexCursor::extend(Side side, Bytes given) {
  require_side(side);
  const Spelled spelled(*index_, given, Spelled::kSameLength);
  const Bytes bytes = spelled[0];
  for (auto& own : cursors_) own.cursor.expect(bytes.size());
  if (cursors_.size() == 1) {
    Cursor::Growth growth = cursors_[0].cursor.growth(side, bytes);
    const size_t taken = growth.size;
    cursors_[0].cursor.grow(side, bytes, std::move(growth));
    return taken;
  }
  // try_growing returns the longest growth in any shard, and its count outside removed documents.
  std::vector<Cursor::Growth> growths(cursors_.size());
  const auto try_growing = [&](size_t most) {
    size_t size = 0;
    uint64_t count = 0;
    for (size_t at = 0; at < cursors_.size(); ++at) {
      const Cursor::Growth& own = growths[at] =
          cursors_[at].cursor.growth(side, nearest(side, bytes, most));
      if (own.size > size) count = 0;
      size = std::max(size, own.size);
      if (own.size == size)
        count = cursors_[at].is_removal ? count - std::min(count, own.found.count)
                                        : count + own.found.count;
    }
    return std::pair(size, count);
  };
  auto [taken, count] = try_growing(bytes.size());
  if (taken > 0 && count == 0) {
    // Only removed documents have that string.
    taken =
        partition_index(1, taken - 1, [&](uint64_t size) { return try_growing(size).second > 0; }) -
        1;
    try_growing(taken);
  }
  if (taken == 0) return 0;
  size_t kept = 0;
  for (size_t at = 0; at < cursors_.size(); ++at) {
    if (growths[at].size < taken) continue;
    cursors_[at].cursor.grow(side, bytes, std::move(growths[at]));
    std::swap(cursors_[kept++], cursors_[at]);
  }
  cursors_.erase(cursors_.begin() + static_cast<ptrdiff_t>(kept), cursors_.end());
  return taken;
}

uint64_t IndexCursor::count() const {
  uint64_t total = 0;
  for (const auto& [cursor, is_removal] : cursors_)
    total = is_removal ? total - std::min(total, cursor.count()) : total + cursor.count();
  return total;
}

void IndexCursor::count_extensions(Side side, std::span<uint64_t, UINT8_MAX + 1> counts) const {
  require_side(side);
  std::ranges::fill(counts, 0);
  for (const ShardCursor& own : cursors_) {
    own.cursor.for_each_extension(side, [&](uint8_t byte, uint64_t count) {
      counts[byte] =
          own.is_removal ? counts[byte] - std::min(counts[byte], count) : counts[byte] + count;
    });
  }
}

void IndexCursor::locate(Hits& hits) const {
  const std::vector<uint8_t> bytes =
      cursors_.empty() ? std::vector<uint8_t>() : cursors_[0].cursor.bytes();
  if (bytes.empty()) fail(CALZONE_ERROR_ARGUMENT, "the cursor's string is empty");
  locate_exact(*index_, bytes, hits, index_->threads());
}

}  // namespace calzone
