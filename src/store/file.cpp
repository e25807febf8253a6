#include "src/store/file.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <vector>

#include "src/base/error.hpp"

namespace calzone {
namespace {

struct stat status_of(const File& file) {
  struct stat status {};
  if (fstat(file.descriptor(), &status) != 0) fail_io("examine", file.name());
  return status;
}

void check_length(uint64_t length, std::string_view name) {
  if (length > kMaxTextLength) {
    fail(CALZONE_ERROR_LIMIT, in_quotes(name), " is longer than the limit of ", kMaxTextLength,
         " bytes");
  }
}

}  // namespace

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

File File::open(const std::string& path) {
  File file(-1, path);
  if (!file.adopt(::open(path.c_str(), O_RDONLY | O_CLOEXEC))) fail_io("open", path);
  if (S_ISDIR(status_of(file).st_mode)) {
    fail(CALZONE_ERROR_IO, "cannot read ", in_quotes(path), ": it is a folder");
  }
  return file;
}

std::optional<uint64_t> File::size() const {
  const struct stat status = status_of(*this);
  if (!S_ISREG(status.st_mode)) return std::nullopt;
  return status.st_size;
}

size_t File::read(std::span<uint8_t> out) const {
  size_t done = 0;
  while (done < out.size()) {
    const ssize_t got = ::read(descriptor_, out.data() + done, out.size() - done);
    if (got == 0) break;
    if (got < 0 && errno != EINTR) fail_io("read", name_);
    if (got > 0) done += static_cast<size_t>(got);
  }
  return done;
}

void File::write(Bytes bytes) const {
  while (!bytes.empty()) {
    const ssize_t put = ::write(descriptor_, bytes.data(), bytes.size());
    if (put < 0 && errno != EINTR) fail_io("write", name_);
    if (put > 0) bytes = bytes.subspan(static_cast<size_t>(put));
  }
}

Section File::map(uint64_t size) const {
  if (size == 0) return {};
  void* const start = mmap(nullptr, size, PROT_READ, MAP_SHARED, descriptor_, 0);
  if (start == MAP_FAILED) fail_io("map", name_);
  const std::shared_ptr<void> owner(start, [size](void* block) { munmap(block, size); });
  return {{static_cast<const uint8_t*>(start), size}, owner};
}

Memory read_whole(const std::function<size_t(std::span<uint8_t>)>& read, uint64_t expected,
                  std::string_view name) {
  constexpr size_t kPiece = size_t{8} << 20;
  check_length(expected, name);
  std::vector<Memory> pieces;
  uint64_t total = 0;
  for (size_t room = expected + 1;; room = kPiece) {
    Memory& piece = pieces.emplace_back(room);
    piece.shrink(read({piece.data(), room}));
    total += piece.size();
    check_length(total, name);
    if (piece.size() < room) break;
  }
  if (pieces.size() == 1) return std::move(pieces.front());

  // Each piece is freed as it is copied, so the input is never held twice.
  Memory whole(total);
  uint8_t* out = whole.data();
  for (Memory& piece : pieces) {
    out = std::copy_n(piece.data(), piece.size(), out);
    piece = Memory();
  }
  return whole;
}

Memory read_whole(const File& file) {
  return read_whole([&](std::span<uint8_t> out) { return file.read(out); }, file.size().value_or(0),
                    file.name());
}

}  // namespace calzone
