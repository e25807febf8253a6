// The bytes that an input stands for: its own, or those that it unpacks to.
#pragma once

#include "src/input/compression.hpp"

namespace calzone {

class Content {
 public:
  explicit Content(const std::string& path) : raw_(path) {}
  Content(const Content&) = delete;
  Content& operator=(const Content&) = delete;

  RawInput& raw() { return raw_; }

  // Before the first `next`.
  void unpack(Compression format, uint64_t most_memory = UINT64_MAX) {
    decoder_ = Decoder::make(format, raw_, most_memory);
    if (decoder_ != nullptr) buffer_.resize(RawInput::kBufferSize);
  }

  // The next piece, which is empty only at the end. It lasts until the next call.
  std::string_view next() {
    if (decoder_ != nullptr) return {buffer_.data(), decoder_->read(buffer_)};
    const std::string_view piece = raw_.peek();
    raw_.consume(piece.size());
    return piece;
  }

 private:
  RawInput raw_;
  std::unique_ptr<Decoder> decoder_;
  std::string buffer_;
};

}  // namespace calzone
