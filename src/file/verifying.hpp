// Checks the bytes of an index file against its checksums. Error messages use `name`, which must
// already be quoted and escaped.
#pragma once

#include "src/file/layout.hpp"

namespace calzone {

// Computes the checksums of a file's blocks, whose bytes come in pieces.
class BlockSums {
 public:
  explicit BlockSums(const Layout& layout)
      : header_checksum_(layout.container.header_checksum),
        left_(layout.blocks_end),
        sums_(layout.blocks()) {}

  // Ignores the bytes after the last block.
  void add(Bytes bytes);
  Bytes bytes() const {
    return {reinterpret_cast<const uint8_t*>(sums_.data()), sums_.size() * sizeof(BlockSum)};
  }

 private:
  uint64_t header_checksum_;
  uint64_t left_;
  Buffer<BlockSum> sums_;
  uint64_t done_ = 0;  // blocks
  std::array<uint8_t, kCheckedBlock> partial_;
  size_t held_ = 0;
};

// `bytes` and `sums` both start at the first of the blocks.
void verify_blocks(const Layout& layout, Range blocks, const uint8_t* bytes, const uint8_t* sums,
                   std::string_view name);

// Checks the front of a file that is in memory, and returns its container. `file` has the paged
// sections.
Container verified_container(const Layout& layout, const Section& front,
                             const std::shared_ptr<const File>& file, std::string_view name,
                             unsigned threads);

// Reads the front of a file in little memory, and checks it. Returns the checksums of its blocks.
BlockSums verify_front(const Layout& layout, const File& file, std::string_view name);

}  // namespace calzone
