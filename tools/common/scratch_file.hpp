// A temporary file that has no name, so that it vanishes however the process ends.
#pragma once

#include <functional>
#include <memory>
#include <string>

namespace calzone::tools {

class ScratchFile {
 public:
  // Calls write(path), which may replace the file at that path. The path is then removed.
  explicit ScratchFile(const std::function<void(const std::string& path)>& write);

  // Child processes can open it too.
  std::string path() const;

 private:
  std::shared_ptr<std::FILE> file_;
};

}  // namespace calzone::tools
