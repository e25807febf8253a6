// A temporary file that has no name, so that it vanishes however the process ends.
#pragma once

#include <cstdio>
#include <functional>
#include <memory>
#include <string>

namespace calzone::tools {

class ScratchFile {
 public:
  // It is in TMPDIR, or else in /tmp.
  ScratchFile();

  // Copies in the file that write(path) leaves at a temporary path. While that path exists, this
  // thread puts off signals.
  void fill(const std::function<void(const std::string& path)>& write) const;

  // Child processes can open it too.
  std::string path() const;

 private:
  std::shared_ptr<std::FILE> file_;
};

}  // namespace calzone::tools
