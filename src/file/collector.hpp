// Collects a byte sequence of unknown length. The bytes stay in memory up to a limit, and then move
// to a scratch file.
#pragma once

#include <optional>
#include <vector>

#include "src/file/spool.hpp"

namespace calzone {

// Calls `source.read` until it returns a short count, and passes each piece to `take`.
template <class Source, class Take>
void read_pieces(Source& source, const Take& take) {
  const Buffer<uint8_t> piece(256 * kKiB);
  for (size_t size = piece.size(); size == piece.size();) {
    size = source.read(piece.span());
    take(Bytes(piece.span().first(size)));
  }
}

class Collector {
 public:
  // Collecting more than kMaxTextLength bytes is an error, whose message uses `name`. `most_memory`
  // includes the memory needed to concatenate the pieces.
  explicit Collector(std::string name, uint64_t most_memory = UINT64_MAX, std::string folder = {})
      : name_(std::move(name)), most_memory_(most_memory), folder_(std::move(folder)) {}

  void append(Bytes bytes);

  void append_all(const File& file) {
    read_pieces(file, [&](Bytes piece) { append(piece); });
  }

  // Overwrites the bytes at `positions`, which must be in ascending order.
  void replace(std::span<const uint64_t> positions, uint8_t byte);

  uint64_t size() const { return size_; }

  // Passes all the bytes to `take`, in order. Each piece is aligned to 8 bytes. If every append was
  // a multiple of 8 bytes, so is every piece.
  void read(const std::function<void(Bytes)>& take);

  bool is_held() const { return !spool_; }
  Memory held() &&;
  // Its checksum does not cover what `replace` changed.
  Extent spooled() && { return spool_.value().cut(); }
  // Returns the bytes as a section. If they are in a scratch file, `mapped` is set to its mapping.
  Section section(MappedExtent& mapped) &&;

 private:
  uint64_t piece_size() const;

  std::string name_;
  uint64_t most_memory_;
  std::string folder_;
  uint64_t size_ = 0;
  std::vector<Memory> pieces_;
  uint64_t unused_ = 0;  // of the last piece
  std::optional<Spool> spool_;
};

// Reads the rest of a file or pipe.
Memory read_whole(const File& file);

inline Buffer<uint8_t> read_bytes(const std::string& path) {
  return Buffer<uint8_t>(read_whole(File::open(path)));
}

}  // namespace calzone
