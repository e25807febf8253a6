#pragma once

#include <optional>
#include <string>

#include "src/store/atomic_file.hpp"

namespace calzone::tools {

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
