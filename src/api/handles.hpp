// Converts the handles and arrays of the C interfaces to the objects behind them.
#pragma once

// The calls are exported if they are first declared here, before any private header includes them.
#pragma GCC visibility push(default)
#include <calzone_genome.h>
#include <calzone_sources.h>
#include <calzone_spans.h>
#include <calzone_succinct.h>
#include <calzone_writer.h>
#pragma GCC visibility pop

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

// Runs call(finished), where `finished` counts the finished patterns. It is *done unless that is
// null.
template <class Call>
int with_done(size_t* done, Call call) {
  clear_results(done);
  size_t unwanted = 0;
  return guarded([&] { call(done != nullptr ? *done : unwanted); });
}

// Wraps a callback that receives a struct. The result returns false if the callback says to stop.
template <class Item>
auto receiver_of(int (*receive)(void*, const Item*), void* context) {
  return [receive = required(receive, "receive"), context](const Item& item) {
    return receive(context, &item) == CALZONE_GO_ON;
  };
}

inline Hits hits_for(calzone_on_positions receive, void* context) {
  return Hits([receive = required(receive, "receive"), context](std::span<const uint64_t> some) {
    return receive(context, some.data(), some.size()) == CALZONE_GO_ON;
  });
}

}  // namespace calzone
