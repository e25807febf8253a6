// Copies of the frequent LMS substrings, which stand in for the text while suffixes are induced.
//
// Inducing from an LMS suffix walks back over the substring before it, and each step reads the text
// at a random place. If no position on that walk is wanted, it can as well read a copy, which stays
// in cache. Its entry then has a code in place of a position. A code is an offset into the copies,
// with the byte before this occurrence of the substring above it.
#pragma once

#include "src/base/bytes.hpp"
#include "src/construct/sort/marks.hpp"

namespace calzone {

class SubstringCopies {
 public:
  static constexpr unsigned kOffsetBits = 22;
  static constexpr unsigned kCodeBits = kOffsetBits + 8;

  SubstringCopies() = default;

  // Copies the most frequent substrings that fit in `most_bytes`. count_of(name) is the number of
  // occurrences of spelled(name). Each copy follows the byte 255, which makes its start LMS.
  template <class Count, class Spelled>
  SubstringCopies(uint64_t names, uint64_t most_bytes, Count count_of, Spelled spelled)
      : ends_(names) {
    std::array<uint64_t, 65> next{};  // by the magnitude of the count
    for (uint64_t name = 0; name < names; ++name) {
      if (count_of(name) > 1) next[bits_for(count_of(name))] += spelled(name).size() + 1;
    }
    const uint64_t capacity = std::min(most_bytes, uint64_t{1} << kOffsetBits);
    const uint64_t size = std::accumulate(next.begin(), next.end(), uint64_t{0});
    std::exclusive_scan(next.rbegin(), next.rend(), next.rbegin(), uint64_t{0});
    bytes_ = Buffer<uint8_t>(std::min(size, capacity));
    for (uint64_t name = 0; name < names; ++name) {
      uint64_t& start = next[bits_for(count_of(name))];
      if (count_of(name) == 1 || start >= capacity) continue;
      const Bytes own = spelled(name);
      if (start + own.size() >= capacity) continue;
      bytes_[start] = UINT8_MAX;
      std::ranges::copy(own, &bytes_[start + 1]);
      ends_[name] = static_cast<uint32_t>(start + own.size());
      start += own.size() + 1;
    }
  }

  bool empty() const { return bytes_.size() == 0; }
  const uint8_t* bytes() const { return bytes_.data(); }

  // Writes the entry of each LMS suffix to `out`, in text order. `names` is the reduced text, which
  // starts at out + 1. A code is added to `first_code`. A suffix has its position if the substring
  // before it has no copy, or has a multiple of `rate`. This can be called only once.
  template <class Entry>
  void list_entries(Bytes text, const Marks& lms, uint64_t rate, uint64_t first_code, Entry* out,
                    Sorting& sorting) {
    const Buffer<uint32_t> all_ends = std::move(ends_);
    out[0] = static_cast<Entry>(lms.after(0));
    sorting.for_chunks(text.size(), [&](Range chunk, unsigned /*member*/) {
      const uint64_t first = lms.rank(chunk.begin);
      const uint64_t count = lms.rank(chunk.end) - first;
      if (count == 0) return;
      with_cpu(sorting.job().cpu(), [&, text, rate, first_code] {
        const uint32_t* const ends = all_ends.data();
        Entry* name = out + first + 1;
        for (uint64_t at = 0; at < count; ++at) name[at] = static_cast<Entry>(ends[name[at]]);
        uint64_t start = chunk.begin == 0 ? lms.after(0) : lms.after(chunk.begin - 1);
        uint64_t sample = rate == 0 ? UINT64_MAX : round_up(start, rate);
        const auto end_at = [&](uint64_t position) {
          const uint64_t offset = *name;
          const uint64_t code = first_code + (uint64_t{text[start - 1]} << kOffsetBits) + offset;
          *name++ = static_cast<Entry>(pick((offset != 0) & (position <= sample), code, position));
          sample += pick<uint64_t>(position > sample, rate, 0);
          if (position > sample) [[unlikely]]
            sample = round_up(position, rate);
          start = position;
        };
        const uint64_t skipped = start;
        lms.for_each_listed(chunk, [&](uint64_t position) {
          if (position != skipped) end_at(position);
        });
        end_at(lms.after(start));
      });
    });
  }

 private:
  Buffer<uint8_t> bytes_;
  Buffer<uint32_t> ends_;  // the offset of the last byte of each name's copy, or 0
};

}  // namespace calzone
