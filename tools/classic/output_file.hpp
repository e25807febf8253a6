#pragma once

#include <optional>
#include <string>

#include "src/file/atomic_file.hpp"

namespace calzone::tools {

// The output file of a generator. A regular file is replaced atomically by `finish`. A pipe or a
// device is written directly.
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
