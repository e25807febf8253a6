// What the catalogue keeps of one document, in one block of memory.
#pragma once

#include <algorithm>
#include <functional>
#include <string_view>

#include "src/base/bits.hpp"
#include "src/base/memory.hpp"

namespace calzone {

class DocumentRecord {
 public:
  using Owned = Malloced<DocumentRecord>;

  // The newlines are counted before each block of this many bytes.
  static constexpr uint64_t kLineBlock = 512;

  // newlines_before(block) is called for each block but the first, in order.
  static Owned make(std::string_view name, std::string_view notes, uint64_t length,
                    bool has_zero_byte,
                    const std::function<uint64_t(uint64_t block)>& newlines_before) {
    DocumentRecord head;
    head.length_and_zero_ = length << 1 | (has_zero_byte ? 1 : 0);
    head.name_size_ = name.size();
    head.notes_size_ = notes.size();
    Owned record(static_cast<DocumentRecord*>(std::calloc(head.memory(), 1)));
    if (record == nullptr) throw std::bad_alloc();
    *record = head;
    char* out = reinterpret_cast<char*>(record.get() + 1);
    for (uint64_t block = 1; block <= length / kLineBlock; ++block, out += head.count_bytes()) {
      const uint64_t count = newlines_before(block);
      std::memcpy(out, &count, head.count_bytes());
    }
    std::ranges::copy(notes, std::ranges::copy(name, out).out + 1);
    return record;
  }

  uint64_t memory() const {
    return sizeof(DocumentRecord) + counts_size() + name_size_ + notes_size_ + 2;
  }
  uint64_t length() const { return length_and_zero_ >> 1; }
  bool has_zero_byte() const { return (length_and_zero_ & 1) != 0; }
  std::string_view name() const { return {body() + counts_size(), name_size_}; }
  std::string_view notes() const { return {body() + counts_size() + name_size_ + 1, notes_size_}; }

  uint64_t newlines_before(uint64_t block) const {
    uint64_t count = 0;
    if (block > 0) std::memcpy(&count, body() + (block - 1) * count_bytes(), count_bytes());
    return count;
  }

 private:
  // It has the counts of newlines, and then the name and the notes, each with a zero byte after it.
  const char* body() const { return reinterpret_cast<const char*>(this + 1); }
  uint64_t count_bytes() const { return divide_up(bits_for(length()), 8); }
  uint64_t counts_size() const { return length() / kLineBlock * count_bytes(); }

  uint64_t length_and_zero_ = 0;
  uint64_t name_size_ = 0;
  uint64_t notes_size_ = 0;
};

}  // namespace calzone
