#include "tools/common/scratch_file.hpp"

#include <unistd.h>

#include <filesystem>

#include "tools/common/program.hpp"

namespace calzone::tools {

ScratchFile::ScratchFile(const std::function<void(const std::string&)>& write) {
  const std::string folder = std::filesystem::temp_directory_path();
  std::string name = folder + "/calzone-XXXXXX";
  const int created = mkstemp(name.data());
  if (created < 0) fail_io("create a file in", folder);
  close(created);
  const std::unique_ptr<const char, int (*)(const char*)> removed(name.c_str(), unlink);
  write(name);
  std::FILE* const file = std::fopen(name.c_str(), "re");
  if (file == nullptr) fail_io("open", name);
  file_.reset(file, std::fclose);
}

std::string ScratchFile::path() const { return concat("/dev/fd/", fileno(file_.get())); }

}  // namespace calzone::tools
