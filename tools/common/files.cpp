#include "tools/common/files.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "src/base/error.hpp"
#include "tools/common/gzip.hpp"

namespace calzone::tools {

File open_input(const std::string& path) {
  if (path != "-") return File::open(path);
  File file(-1, "standard input");
  if (!file.adopt(dup(STDIN_FILENO))) fail_io("read", file.name());
  return file;
}

bool is_gzip_name(const std::string& path) { return path.ends_with(".gz"); }

void stream_text(const std::string& path, const std::function<void(Bytes)>& take) {
  const File file = open_input(path);
  if (!is_gzip_name(path)) return read_pieces(file, take);
  GzipReader reader(file);
  read_pieces(reader, take);
}

Buffer<uint8_t> read_text(const std::string& path) {
  if (!is_gzip_name(path)) return Buffer<uint8_t>(read_whole(open_input(path)));
  Collector text(path);
  stream_text(path, [&](Bytes piece) { text.append(piece); });
  return Buffer<uint8_t>(std::move(text).held());
}

// Whoever held the lock before may have put a new file in the place of the locked one.
File lock_file(const std::string& path) {
  while (true) {
    File file = File::open(path);
    if (!file.size())
      fail(CALZONE_ERROR_IO, "cannot change ", in_quotes(path), ": it is not a regular file");
    while (flock(file.descriptor(), LOCK_EX) != 0) {
      if (errno != EINTR) fail_io("lock", path);
    }
    if (file.is_at(path)) return file;
  }
}

void refuse_same_file(const std::string& input, const std::string& output) {
  struct stat in {};
  struct stat out {};
  const int found = input == "-" ? fstat(STDIN_FILENO, &in) : stat(input.c_str(), &in);
  if (found == 0 && stat(output.c_str(), &out) == 0 && S_ISREG(in.st_mode) &&
      in.st_dev == out.st_dev && in.st_ino == out.st_ino) {
    fail(CALZONE_ERROR_ARGUMENT, "the output ", in_quotes(output),
         " is the input; name another file");
  }
}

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
