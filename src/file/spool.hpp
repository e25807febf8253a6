// Scratch files. They have no name, so the system removes them however the process ends.
#pragma once

#include <string>

#include "src/file/extent.hpp"

namespace calzone {

// Creates the file in `folder`. If that is empty, it uses TMPDIR, /var/tmp or /tmp.
File make_scratch_file(const std::string& folder);

// Writes extents to a scratch file, one after another.
class Spool {
 public:
  explicit Spool(const std::string& folder)
      : file_(std::make_shared<const File>(make_scratch_file(folder))) {}

  void byte(uint8_t value) {
    if (held_ == buffer_.size()) flush();
    buffer_[held_++] = value;
  }

  void word(uint32_t value) {
    if (held_ + sizeof value > buffer_.size()) flush();
    std::memcpy(&buffer_[std::exchange(held_, held_ + sizeof value)], &value, sizeof value);
  }

  // Writes a varint.
  void number(uint64_t value) {
    for (; value >= 0x80; value >>= 7) byte(static_cast<uint8_t>(value | 0x80));
    byte(static_cast<uint8_t>(value));
  }

  void append(Bytes bytes);

  void replace(uint64_t offset, uint8_t value) {
    flush();
    file_->write_at(offset, {&value, 1});
  }

  // All that was written since the last cut.
  Extent written();
  // Like `written`, and also starts a new extent.
  Extent cut();

 private:
  void flush();

  std::shared_ptr<const File> file_;
  // The system caches a file in pieces as large as the writes, and maps those whole.
  Buffer<uint8_t> buffer_ = Buffer<uint8_t>(64 * kKiB);
  size_t held_ = 0;
  uint64_t start_ = 0;
  uint64_t written_ = 0;
  RunningChecksum checksum_;
};

// Maps an extent at the start of a scratch file as a section. Only the pages that are read use
// memory. If the file cannot be mapped, it is read into memory.
class MappedExtent {
 public:
  MappedExtent() = default;
  explicit MappedExtent(Extent extent);

  const Extent& extent() const { return extent_; }
  Section section() const { return {mapped_.bytes.first(extent_.size), mapped_.owner}; }

  // Releases the pages that reads have made resident. Other threads may read meanwhile.
  void release_pages() const;

 private:
  Extent extent_;
  Section mapped_;
  bool is_mapped_ = false;
};

}  // namespace calzone
