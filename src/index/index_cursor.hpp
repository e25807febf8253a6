// What a calzone_cursor points to: a cursor in each shard that still has the string.
#pragma once

#include "src/index/index.hpp"
#include "src/search/cursor.hpp"

namespace calzone {

class IndexCursor {
 public:
  // Fails if any shard has no BWT.
  explicit IndexCursor(const Index& index);

  // Puts bytes from the near end of `bytes` for as long as the string occurs. Gives how many.
  size_t extend(Side side, Bytes bytes);

  uint64_t count() const;
  // The count that each byte would leave.
  void count_extensions(Side side, std::span<uint64_t, UINT8_MAX + 1> counts) const;
  void locate(Hits& hits) const;

 private:
  struct Own {
    Cursor cursor;
    bool is_removal;
  };

  void require_side(Side side) const;

  const Index* index_;
  std::vector<Own> cursors_;  // those of the removal shards last
  bool is_bidirectional_ = true;
};

}  // namespace calzone
