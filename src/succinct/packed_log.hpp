// Turns lists that were collected piece by piece into arrays.
#pragma once

#include "src/file/number_log.hpp"
#include "src/succinct/packed.hpp"

namespace calzone {

inline Packed pack_log(NumberLog log) {
  PackedBuilder packed(log.size(), log.largest());
  uint64_t index = 0;
  log.read([&](std::span<const uint64_t> numbers) {
    for (const uint64_t number : numbers) packed.set(index++, number);
  });
  return std::move(packed).finish();
}

template <class T>
Array<T> array_of(Collector bytes) {
  Memory memory(bytes.size());
  uint8_t* out = memory.data();
  bytes.read([&](Bytes piece) { out = std::ranges::copy(piece, out).out; });
  return Array<T>(Buffer<T>(std::move(memory)));
}

}  // namespace calzone
