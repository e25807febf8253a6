// The interface of the codecs of a stored text. Each block is coded independently, with one model
// for the whole text.
#pragma once

#include "src/engine/backend.hpp"

namespace calzone {

struct CodedBlock {
  uint64_t number;
  Bytes bytes;      // followed by a readable cache line
  uint64_t length;  // of its text
};

class Decoder {
 public:
  virtual ~Decoder() = default;

  // Writes the block's bytes at the offsets `wanted`. It is memory-safe even if the model or the
  // block is damaged.
  virtual void decode(const CodedBlock& block, Range wanted, uint8_t* out) const = 0;
};

struct Encoder {
  // Appends the code of one block.
  using Encode = std::function<void(Bytes block, std::vector<uint8_t>& out)>;

  Array<uint8_t> model;
  // Each thread calls this to get its own encoding function.
  std::function<Encode()> make;
  uint64_t order = 0;  // of the model's contexts
};

struct Codec {
  static constexpr uint64_t kLargestBlock = 4 * kKiB;

  const char* name;
  uint64_t block_size;
  // Nanoseconds to start a read, and to decode a byte.
  double piece_cost;
  double byte_cost;
  // The least memory that `train` takes.
  uint64_t memory_to_train;

  Encoder (*train)(const TextSource& text, const Options& options, const Job& job);
  std::unique_ptr<Decoder> (*open)(const Array<uint8_t>& model);
};

template <class Kind>
std::unique_ptr<Decoder> open_decoder(const Array<uint8_t>& model) {
  return std::make_unique<Kind>(model);
}

template <class Value>
void append_value(std::vector<uint8_t>& out, Value value) {
  out.resize(out.size() + sizeof value);
  std::memcpy(&out[out.size() - sizeof value], &value, sizeof value);
}

// The order of the contexts of store=ebds. A context, a byte and a marker fit in 64 bits.
constexpr OptionSpec kOrderOption = number_option("order", 0, 6);

const Codec& zstd_codec();
const Codec& ebds_codec();
const Codec& packed_codec();

}  // namespace calzone
