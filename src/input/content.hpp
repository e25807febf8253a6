// The content of an input: its raw bytes, or its decompressed bytes.
#pragma once

#include "src/input/compression.hpp"

namespace calzone {

class Content {
 public:
  explicit Content(const std::string& path) : raw_(path) {}
  Content(const Content&) = delete;
  Content& operator=(const Content&) = delete;

  RawInput& raw() { return raw_; }

  // Call this before the first call of `next`.
  void unpack(Compression format, uint64_t most_memory = UINT64_MAX) {
    decoder_ = Decompressor::make(format, raw_, most_memory);
    if (decoder_ != nullptr) buffer_.resize(RawInput::kBufferSize);
  }

  // Returns the next piece, which is empty only at the end. It is valid until the next call.
  std::string_view next() {
    if (decoder_ != nullptr) return {buffer_.data(), decoder_->read(buffer_)};
    const std::string_view piece = raw_.peek();
    raw_.consume(piece.size());
    return piece;
  }

 private:
  RawInput raw_;
  std::unique_ptr<Decompressor> decoder_;
  std::string buffer_;
};

}  // namespace calzone
