// The front of an index file, of which each block is checked when it is first read. The file is
// either mapped, or read on demand through a cache. This class is thread-safe.
//
// A file of format version 1 or 2 has no checksums of blocks. It is checked whole when it is opened
// on demand, and that pass computes them.
#pragma once

#include "src/file/index_file.hpp"
#include "src/file/read_ahead.hpp"

namespace calzone {

class GuardedFile : public std::enable_shared_from_this<GuardedFile> {
 public:
  // Without a mapping of the front, the file is read on demand.
  GuardedFile(SharedIndexFile file, const std::optional<Section>& mapping,
              std::shared_ptr<const Reading> reading);

  const IndexFile& file() const { return *file_; }
  const Reading& reading() const { return *reading_; }
  const ReadAhead& disk() const { return disk_; }
  bool is_mapped() const { return mapping_.owner != nullptr; }
  // About how many blocks have been checked. One that the cache has evicted counts each time.
  uint64_t blocks_checked() const { return blocks_checked_.load(std::memory_order_relaxed); }

  // Returns the fields, with guarded sections.
  Container container() const;
  // Checks all of a mapped file, and returns the fields with sections that are not guarded.
  Container verified_mapping(unsigned threads) const;

 private:
  class MappedGuard;
  class DemandGuard;

  const Layout& layout() const { return file_->layout(); }
  Range bytes_of(Range blocks) const;
  Range sums_of(Range blocks) const;
  uint64_t key_of_sums(uint64_t group) const { return first_key_ + layout().blocks() + group; }
  void ask(Range blocks) const;
  void ask_sums(Range blocks) const;
  void will_check(Range blocks) const;

  void check_mapped(Range blocks) const;

  // These three serve a file that is read on demand.
  void copy(Range bytes, uint8_t* out) const;
  void read_blocks(Range blocks, uint8_t* out) const;
  void read_sums(Range blocks, uint8_t* out) const;

  SharedIndexFile file_;
  std::shared_ptr<const Reading> reading_;
  Section mapping_;
  BlockSet checked_;  // of a mapped file
  std::optional<BlockSums> computed_sums_;
  // The keys in the cache: one for each block, and then one for each block's worth of checksums.
  uint64_t first_key_;
  ReadAhead disk_;
  mutable std::atomic<uint64_t> blocks_checked_ = 0;
};

}  // namespace calzone
