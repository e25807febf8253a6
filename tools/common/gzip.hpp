// Unpacks a gzip file of one or more members. Unlike zlib's gzread, it lets nothing pass in
// silence: not a file that is not gzip, a missing end, or other bytes after the end.
#pragma once

#include <zlib.h>

#include <span>
#include <vector>

#include "src/store/file.hpp"

namespace calzone::tools {

class GzipReader {
 public:
  explicit GzipReader(const File& file);
  GzipReader(const GzipReader&) = delete;
  GzipReader& operator=(const GzipReader&) = delete;
  ~GzipReader() { inflateEnd(&stream_); }

  // Fills `out`, or as much of it as is left, and gives that number.
  size_t read(std::span<uint8_t> out);

 private:
  [[noreturn]] void fail_because(const char* cause) const;

  const File& file_;
  std::vector<uint8_t> packed_;
  z_stream stream_{};
  bool between_members_ = false;
};

}  // namespace calzone::tools
