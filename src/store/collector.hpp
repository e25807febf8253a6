// Gathers bytes whose number is not known beforehand: in memory, or past a limit in a scratch file.
#pragma once

#include <optional>
#include <vector>

#include "src/store/spool.hpp"

namespace calzone {

// Hands `take` everything that `source.read` gives until it leaves its span unfilled.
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
  // More than kMaxTextLength bytes are an error that calls them `name`. `most_memory` covers
  // joining them too.
  explicit Collector(std::string name, uint64_t most_memory = UINT64_MAX, std::string folder = {})
      : name_(std::move(name)), most_memory_(most_memory), folder_(std::move(folder)) {}

  void append(Bytes bytes);

  void append_all(const File& file) {
    read_pieces(file, [&](Bytes piece) { append(piece); });
  }

  // Changes the bytes at these positions, which ascend.
  void replace(std::span<const uint64_t> positions, uint8_t byte);

  uint64_t size() const { return size_; }

  // Hands all the bytes to `take` in order. Pieces are aligned to 8 bytes, and so are their sizes
  // if those of all appends were.
  void read(const std::function<void(Bytes)>& take);

  bool is_held() const { return !spool_; }
  Memory held() &&;
  // Its checksum does not cover what `replace` changed.
  Extent spooled() && { return spool_.value().cut(); }
  // The bytes as a section. If they are in a scratch file, it sets `mapped` to that.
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

// Fails if a text called `name` is too long.
void check_text_length(uint64_t length, std::string_view name);

// All that is left of a file or a pipe.
Memory read_whole(const File& file);

inline Buffer<uint8_t> read_bytes(const std::string& path) {
  return Buffer<uint8_t>(read_whole(File::open(path)));
}

}  // namespace calzone
