// The object behind a calzone_cursor. It has a Cursor in each shard that still contains the string.
#pragma once

#include "src/collection/index.hpp"
#include "src/query/exact/cursor.hpp"

namespace calzone {

class IndexCursor {
 public:
  // Fails if any shard has no BWT.
  explicit IndexCursor(const Index& index);

  // Adds bytes from the near end of `bytes` for as long as the string occurs. Returns their number.
  size_t extend(Side side, Bytes given);

  uint64_t count() const;
  // Sets the count that the string would have after adding each byte.
  void count_extensions(Side side, std::span<uint64_t, UINT8_MAX + 1> counts) const;
  void locate(Hits& hits) const;

 private:
  struct ShardCursor {
    Cursor cursor;
    bool is_removal;
  };

  void require_side(Side side) const;

  const Index* index_;
  std::vector<ShardCursor> cursors_;  // those of the removal shards last
  bool is_bidirectional_ = true;
};

}  // namespace calzone
