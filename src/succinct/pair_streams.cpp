#include "src/succinct/pair_streams.hpp"

#include <mutex>

namespace calzone {
namespace {

struct CodedChunk {
  std::vector<uint8_t> bytes;
  std::vector<uint32_t> offsets;
};

PairCode::Tally tally_all(uint64_t chunks, const PairStreams::Source& source, PairCode::Score score,
                          const Job& job) {
  PairCode::Tally total(score);
  std::mutex mutex;
  job.for_chunks("counting runs", chunks, 1, [&](uint64_t chunk, uint64_t /*end*/) {
    PairCode::Tally tally(score);
    source(chunk, [&](std::span<const Pair> stream, Bytes /*before*/) { tally.add(stream); });
    const std::lock_guard lock(mutex);
    total.add(tally);
  });
  return total;
}

// Calls visit(stream, offset, its group's base), and returns the number of streams.
template <class Visit>
uint64_t for_each_offset(std::span<const CodedChunk> chunks, Visit visit) {
  uint64_t stream = 0;
  uint64_t start = 0;
  uint64_t base = 0;
  for (const CodedChunk& chunk : chunks) {
    for (const uint64_t offset : chunk.offsets) {
      if (stream % PairStreams::kGroup == 0) base = start + offset;
      visit(stream++, start + offset, base);
    }
    start += chunk.bytes.size();
  }
  return stream;
}

}  // namespace

PairStreams::PairStreams(uint64_t chunks, const Source& source, PairCode::Score score,
                         const Job& job) {
  const PairCode::Writer writer(tally_all(chunks, source, score, job));
  code_ = writer.code();
  std::vector<CodedChunk> coded(chunks);
  job.for_chunks("coding runs", chunks, 1, [&](uint64_t chunk, uint64_t /*end*/) {
    BitWriter out;
    source(chunk, [&](std::span<const Pair> stream, Bytes before) {
      for (const uint8_t byte : before) out.put(byte, 8);
      coded[chunk].offsets.push_back(static_cast<uint32_t>(out.size() / 8));
      writer.write(stream, out);
    });
    coded[chunk].bytes.assign(out.bytes().begin(), out.bytes().end());
  });

  uint64_t size = 0;
  for (const CodedChunk& chunk : coded) size += chunk.bytes.size();
  uint64_t furthest = 0;
  const uint64_t streams = for_each_offset(coded, [&](uint64_t, uint64_t offset, uint64_t base) {
    furthest = std::max(furthest, offset - base);
  });
  PackedBuilder bases(divide_up(streams, kGroup), size);
  PackedBuilder offsets(streams, furthest);
  for_each_offset(coded, [&](uint64_t stream, uint64_t offset, uint64_t base) {
    if (stream % kGroup == 0) bases.set(stream / kGroup, base);
    offsets.set(stream, offset - base);
  });
  bases_ = std::move(bases).finish();
  offsets_ = std::move(offsets).finish();

  Buffer<uint8_t> bytes(size);
  uint8_t* out = bytes.data();
  for (CodedChunk& chunk : coded) {
    out = std::copy(chunk.bytes.begin(), chunk.bytes.end(), out);
    chunk = {};
  }
  bytes_ = Array<uint8_t>(std::move(bytes));
}

}  // namespace calzone
