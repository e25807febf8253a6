// A file, standard input or another stream of bytes, read forwards through a buffer.
#pragma once

#include <functional>
#include <memory>
#include <string_view>

#include "src/file/file.hpp"

namespace calzone {

// "-" is standard input.
File open_input(const std::string& path);

class RawInput {
 public:
  static constexpr size_t kBufferSize = 64 * kKiB;

  // Fills a part of `out`, and returns its size, which is 0 only at the end.
  using Read = std::function<size_t(std::span<char> out)>;

  explicit RawInput(const std::string& path);
  RawInput(std::string name, Read read)
      : file_(-1, ""), read_(std::move(read)), name_(std::move(name)) {}

  // For messages: quoted, or "standard input".
  const std::string& name() const { return name_; }
  int descriptor() const { return file_.descriptor(); }
  bool is_regular_file() const { return !read_ && file_.size().has_value(); }

  // The bytes that have been read and not yet consumed. It waits until there are `least` of them,
  // or the input ends.
  std::string_view peek(size_t least = 1);
  void consume(size_t size) { begin_ += size; }

  // Whether `peek` would return without waiting.
  bool is_ready() const;

 private:
  File file_;
  Read read_;  // if it is set, there is no file
  std::string name_;
  std::unique_ptr<char[]> buffer_ = std::make_unique_for_overwrite<char[]>(kBufferSize);
  size_t begin_ = 0;
  size_t end_ = 0;
  bool has_ended_ = false;
};

}  // namespace calzone
