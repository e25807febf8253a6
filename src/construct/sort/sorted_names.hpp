// Assigns names to sorted LMS substrings by comparing each with the previous one.
#pragma once

#include "src/base/vectors.hpp"
#include "src/construct/sort/marks.hpp"

namespace calzone {

// Whether `size` symbols are the same at two positions.
template <class Symbol>
bool are_same(std::span<const Symbol> text, uint64_t first, uint64_t second, uint64_t size) {
  const auto* const one = reinterpret_cast<const uint8_t*>(&text[first]);
  const auto* const other = reinterpret_cast<const uint8_t*>(&text[second]);
  const uint64_t bytes = size * sizeof(Symbol);
  if (bytes > 32 || std::max(first, second) + 32 > text.size())
    return std::memcmp(one, other, bytes) == 0;
  const auto equal = [&](size_t at) {
    return uint64_t{
               true_bytes(load_unaligned<Chars>(one + at) == load_unaligned<Chars>(other + at))}
           << at;
  };
  return (~(equal(0) | equal(16)) & low_bits(bytes)) == 0;
}

// Marks the rows at which a new substring starts, and replaces each position by its number among
// the LMS positions.
template <class Symbol, class Entry>
Marks find_groups(std::span<const Symbol> text, const Marks& lms, std::span<Entry> sorted,
                  Sorting& sorting) {
  const uint64_t grain = sorting.grain();
  std::vector<uint64_t> before_chunks(divide_up(sorted.size(), grain));
  for (size_t chunk = 1; chunk < before_chunks.size(); ++chunk)
    before_chunks[chunk] = sorted[chunk * grain - 1];
  // The last substring equals no other, so it gets the size 0, which no other substring has.
  const auto size_at = [&](uint64_t position) {
    const uint64_t next = lms.after(position);
    return next == text.size() ? 0 : next - position + 1;
  };
  Marks groups(sorted.size(), sorting);
  sorting.for_chunks(sorted.size(), [&](Range chunk, unsigned /*member*/) {
    with_cpu(sorting.job().cpu(), [&] {
      uint64_t previous = before_chunks[chunk.begin / grain];
      uint64_t previous_size = chunk.begin == 0 ? UINT64_MAX : size_at(previous);
      for_each_ahead(
          chunk.size(),
          [&](size_t at) {
            const uint64_t ahead = sorted[chunk.begin + at];
            prefetch(&text[ahead]);
            prefetch(reinterpret_cast<const uint8_t*>(&text[ahead]) + 31);
            lms.prefetch(ahead);
          },
          [&](size_t at) {
            const uint64_t row = chunk.begin + at;
            const uint64_t position = sorted[row];
            const uint64_t size = size_at(position);
            const bool is_same = are_same(text, position, previous, std::min(size, previous_size));
            groups.word(row / 64) |= pick<uint64_t>(is_same & (size == previous_size), 0, 1)
                                     << row % 64;
            sorted[row] = static_cast<Entry>(lms.rank(position));
            previous = position;
            previous_size = size;
          });
    });
  });
  groups.finish(sorting);
  return groups;
}

// Writes the reduced text: for each LMS substring, the number of its group.
template <class Entry>
void write_names(std::span<const Entry> sorted, const Marks& groups, std::span<Entry> names,
                 Sorting& sorting) {
  sorting.for_chunks(sorted.size(), [&](Range chunk, unsigned /*member*/) {
    uint64_t name = groups.rank(chunk.begin) - 1;
    for_each_ahead(
        chunk.size(), [&](size_t at) { prefetch(&names[sorted[chunk.begin + at]]); },
        [&](size_t at) {
          name += groups[chunk.begin + at] ? 1 : 0;
          names[sorted[chunk.begin + at]] = static_cast<Entry>(name);
        });
  });
}

}  // namespace calzone
