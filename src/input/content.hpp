// The content of an input: its raw bytes, or its decompressed bytes.
#pragma once

#include <vector>

#include "src/input/compression.hpp"

namespace calzone {

class Content {
 public:
  explicit Content(RawInput raw) : raw_(std::move(raw)) {}
  explicit Content(const std::string& path) : raw_(path) {}
  Content(const Content&) = delete;
  Content& operator=(const Content&) = delete;

  RawInput& raw() { return raw_; }
  const std::string& name() const { return raw_.name(); }

  // Removes each layer of compression that the bytes show. `path` matters only for a file that is
  // named as compressed and is neither compressed nor text, which is an error. Call this before
  // `next`.
  void unpack(std::string_view path, uint64_t most_memory = UINT64_MAX);
  bool is_packed() const { return !layers_.empty(); }

  // Returns the next `size` bytes, or fewer at the end, without consuming them.
  std::string_view peek(size_t size) { return top().peek(size).substr(0, size); }

  // Returns the next piece, which is empty only at the end. It is valid until the next call.
  std::string_view next() {
    const std::string_view piece = top().peek();
    top().consume(piece.size());
    return piece;
  }

 private:
  RawInput& top() { return layers_.empty() ? raw_ : *layers_.back(); }

  RawInput raw_;
  std::vector<std::unique_ptr<RawInput>> layers_;
};

}  // namespace calzone
