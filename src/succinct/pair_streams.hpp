// Many short streams of pairs that share one PairCode. Each stream can be read from its start. The
// lengths of the streams are not stored.
#pragma once

#include <functional>

#include "src/base/job.hpp"
#include "src/succinct/packed.hpp"
#include "src/succinct/pair_code.hpp"

namespace calzone {

class PairStreams {
 public:
  // Receives a stream, and bytes of the caller's that are stored just before it.
  using Sink = std::function<void(std::span<const Pair> stream, Bytes before)>;
  // Passes a chunk's streams to the sink, in order. It is called twice for each chunk, from many
  // threads.
  using Source = std::function<void(uint64_t chunk, const Sink& sink)>;

  // The streams whose offsets share a base.
  static constexpr uint64_t kGroup = 32;

  PairStreams() = default;
  PairStreams(uint64_t chunks, const Source& source, PairCode::Score score, const Job& job);

  // In bytes.
  uint64_t offset(uint64_t stream) const { return bases_[stream / kGroup] + offsets_[stream]; }
  void prefetch_offset(uint64_t stream) const {
    bases_.prefetch(stream / kGroup);
    offsets_.prefetch(stream);
  }

  const Array<uint8_t>& bytes() const { return bytes_; }
  PairCode::Reader reader(uint64_t offset) const { return {code_, bytes_, offset}; }

  void fields(Fields& field) {
    field("code", code_);
    field("bases", bases_);
    field("offsets", offsets_);
    field("bytes", bytes_);
  }

 private:
  PairCode code_;
  Packed bases_;
  Packed offsets_;
  Array<uint8_t> bytes_;
};

}  // namespace calzone
