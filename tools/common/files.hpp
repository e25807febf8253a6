// The files that tools read and write.
#pragma once

#include <optional>
#include <string>

#include "src/store/atomic_file.hpp"
#include "src/store/collector.hpp"

namespace calzone::tools {

// "-" is standard input.
File open_input(const std::string& path);

// Whether read_text unpacks it.
bool is_gzip_name(const std::string& path);

// Hands a text to `take` in pieces: a file, standard input for "-", or what a .gz file holds.
void stream_text(const std::string& path, const std::function<void(Bytes)>& take);
// All of it.
Buffer<uint8_t> read_text(const std::string& path);

// Fails if writing `output` would destroy `input`.
void refuse_same_file(const std::string& input, const std::string& output);

// Waits for the lock that those who replace a regular file take, and holds it while the result
// lasts.
File lock_file(const std::string& path);

// Fails now if saving an index to `path` would fail after a long build.
inline void check_writable(const std::string& path) { const AtomicFile trial(path); }

// A generator's result. A regular file is replaced only by `finish`; a pipe or a device is written
// as it is.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path);

  void write(std::string_view bytes);
  void finish();

 private:
  void flush();

  std::optional<AtomicFile> atomic_;
  File direct_;
  std::string pending_;
};

}  // namespace calzone::tools
