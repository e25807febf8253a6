// A text that is read in pieces, from memory or from a file.
#pragma once

#include <functional>

#include "src/base/range.hpp"
#include "src/file/extent.hpp"

namespace calzone {

struct TextSource {
  uint64_t length = 0;
  // Any threads may call it at once.
  std::function<void(uint64_t from, std::span<uint8_t> out)> read;

  static TextSource of(Bytes bytes) {
    return {bytes.size(), [bytes](uint64_t from, std::span<uint8_t> out) {
              std::ranges::copy(bytes.subspan(from, out.size()), out.begin());
            }};
  }

  static TextSource of(const Extent& extent) {
    return {extent.size, [extent](uint64_t from, std::span<uint8_t> out) {
              extent.file->read_at(extent.offset + from, out);
            }};
  }

  uint8_t at(uint64_t position) const {
    uint8_t byte = 0;
    read(position, {&byte, 1});
    return byte;
  }

  // Calls visit(position, bytes) for the pieces of a range, in order.
  template <class Visit>
  void scan(Range range, Visit visit) const {
    const Buffer<uint8_t> buffer(std::min(range.size(), 256 * kKiB));
    for (; !range.empty(); range.begin += buffer.size()) {
      const auto piece = buffer.span().first(std::min(buffer.size(), range.size()));
      read(range.begin, piece);
      visit(range.begin, Bytes(piece));
    }
  }
};

}  // namespace calzone
