#include "tools/classic/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "src/base/error.hpp"

namespace calzone::tools {

OutputFile::OutputFile(const std::string& path) : direct_(-1, path) {
  struct stat status {};
  const bool special = stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode);
  if (path == "/dev/stdout") {
    if (!direct_.adopt(dup(STDOUT_FILENO))) fail_io("write", path);
  } else if (special) {
    if (!direct_.adopt(open(path.c_str(), O_WRONLY | O_CLOEXEC))) fail_io("write", path);
  } else {
    atomic_.emplace(path);
  }
}

void OutputFile::write(std::string_view bytes) {
  constexpr size_t kMostPending = size_t{1} << 20;
  pending_ += bytes;
  if (pending_.size() >= kMostPending) flush();
}

void OutputFile::flush() {
  (atomic_ ? atomic_->file() : direct_).write(bytes_of(pending_));
  pending_.clear();
}

void OutputFile::finish() {
  flush();
  if (atomic_) atomic_->commit();
}

}  // namespace calzone::tools
