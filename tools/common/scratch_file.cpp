#include "tools/common/scratch_file.hpp"

#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <fstream>

#include "tools/common/program.hpp"

namespace calzone::tools {

namespace {

// An empty file, which is removed before any signal can end the process.
class ShortLivedFile {
 public:
  ShortLivedFile() {
    const char* const chosen = std::getenv("TMPDIR");
    const std::string folder = chosen != nullptr && *chosen != 0 ? chosen : "/tmp";
    path_ = folder + "/calzone-XXXXXX";
    const int created = mkstemp(path_.data());
    if (created < 0) fail_io("create a temporary file in", folder);
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &earlier_);
    close(created);
  }
  ShortLivedFile(const ShortLivedFile&) = delete;
  ShortLivedFile& operator=(const ShortLivedFile&) = delete;
  ~ShortLivedFile() {
    unlink(path_.c_str());
    pthread_sigmask(SIG_SETMASK, &earlier_, nullptr);
  }

  const std::string& path() const { return path_; }

 private:
  std::string path_;
  sigset_t earlier_{};
};

}  // namespace

ScratchFile::ScratchFile() {
  const ShortLivedFile named;
  std::FILE* const file = std::fopen(named.path().c_str(), "r");
  if (file == nullptr) fail_io("open", named.path());
  file_.reset(file, std::fclose);
}

void ScratchFile::fill(const std::function<void(const std::string&)>& write) const {
  const ShortLivedFile named;
  write(named.path());
  std::ifstream from(named.path(), std::ios::binary);
  std::ofstream to(path(), std::ios::binary);
  if (!(to << from.rdbuf() << std::flush) || from.peek() != EOF) fail_io("copy", named.path());
}

std::string ScratchFile::path() const { return concat("/dev/fd/", fileno(file_.get())); }

}  // namespace calzone::tools
