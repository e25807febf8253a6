// Converts the handles and arrays of the C interfaces to the objects behind them.
#pragma once

#include "src/base/boundary.hpp"
#include "src/collection/index.hpp"

namespace calzone {

inline const Index& index_of(const void* handle) {
  return *static_cast<const Index*>(required(handle, "index"));
}

inline const calzone_index* handle_of(const Index* index) {
  return reinterpret_cast<const calzone_index*>(index);
}

inline std::unique_ptr<Index> as_index(std::unique_ptr<Index> index) { return index; }
inline std::unique_ptr<Index> as_index(std::unique_ptr<Shard> shard) {
  return std::make_unique<Index>(std::move(shard));
}

inline Batch batch_of(const uint8_t* const* patterns, const size_t* lengths, size_t number) {
  if (number == 0) return {};
  return {{required(patterns, "patterns"), number}, {required(lengths, "lengths"), number}};
}

}  // namespace calzone
