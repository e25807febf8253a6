#include "src/file/file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"

namespace calzone {
namespace {

// Cancellation is checked after this many bytes.
constexpr size_t kLongestTransfer = 16 * kMiB;

struct stat status_of(const File& file) {
  struct stat status {};
  if (fstat(file.descriptor(), &status) != 0) fail_io("examine", file.name());
  return status;
}

FileVersion version_of(const struct stat& status) {
  return {status.st_dev,
          status.st_ino,
          static_cast<uint64_t>(status.st_size),
          {status.st_mtim.tv_sec, status.st_mtim.tv_nsec}};
}

}  // namespace

std::optional<FileVersion> FileVersion::at(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return std::nullopt;
  return version_of(status);
}

bool File::adopt(int descriptor) {
  descriptor_ = descriptor;
  if (descriptor >= 0 && descriptor <= STDERR_FILENO) {
    descriptor_ = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    ::close(descriptor);
  }
  return descriptor_ >= 0;
}

void File::close() noexcept {
  if (descriptor_ >= 0) ::close(std::exchange(descriptor_, -1));
}

void File::spare_descriptor() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0 ||
      static_cast<rlim_t>(descriptor_) < limit.rlim_cur / 2)
    return;
  std::error_code error;
  if (std::optional<Section> mapping = map(version().size)) {
    closed_ = std::make_unique<const Closed>(
        Closed{std::filesystem::absolute(name_, error), version(), std::move(*mapping)});
    close();
  }
}

File File::reopened() const noexcept {
  File again(-1, {});
  struct stat status {};
  if (!again.adopt(::open(closed_->path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC)) ||
      fstat(again.descriptor_, &status) != 0 || !version_of(status).is_same_file(closed_->version))
    again.close();
  return again;
}

// Reading the mapping of a file that was cut short would raise a signal, so it is the last resort.
void File::read_closed(uint64_t offset, std::span<uint8_t> out) const {
  if (File again = reopened(); again.descriptor_ >= 0) {
    again.name_ = name_;
    again.set_read_ahead(false);
    return again.read_at(offset, out);
  }
  const Bytes bytes = closed_->mapping.bytes;
  if (offset > bytes.size() || out.size() > bytes.size() - offset) fail_damaged();
  std::ranges::copy(bytes.subspan(offset, out.size()), out.begin());
}

File File::open(const std::string& path) {
  struct stat status {};
  const bool is_pipe = stat(path.c_str(), &status) == 0 && S_ISFIFO(status.st_mode);
  File file(-1, path);
  if (!file.adopt(::open(path.c_str(), O_RDONLY | (is_pipe ? O_NONBLOCK : 0) | O_CLOEXEC)))
    fail_io("open", path);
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

bool File::is_readable_within(int milliseconds) const {
  pollfd request = {descriptor_, POLLIN, 0};
  return poll(&request, 1, milliseconds) > 0;
}

// A pipe that no writer has opened yet would read as empty, so the wait comes first.
size_t File::read_some(std::span<uint8_t> out) const {
  constexpr int kMillisecondsBetweenChecks = 10;
  for (;;) {
    check_cancelled();
    if (!is_readable_within(can_be_cancelled() ? kMillisecondsBetweenChecks : -1)) continue;
    const ssize_t got = ::read(descriptor_, out.data(), std::min(out.size(), kLongestTransfer));
    if (got >= 0) return static_cast<size_t>(got);
    if (errno != EINTR && errno != EAGAIN) fail_io("read", name_);
  }
}

size_t File::read(std::span<uint8_t> out) const {
  size_t done = 0;
  for (size_t got = 1; got > 0 && done < out.size(); done += got)
    got = read_some(out.subspan(done));
  return done;
}

void File::write(Bytes bytes) const {
  while (!bytes.empty()) {
    if (bytes.size() > kLongestTransfer) check_cancelled();
    const ssize_t put =
        ::write(descriptor_, bytes.data(), std::min(bytes.size(), kLongestTransfer));
    if (put < 0 && errno != EINTR) fail_io("write", name_);
    if (put > 0) bytes = bytes.subspan(static_cast<size_t>(put));
  }
}

void File::read_at(uint64_t offset, std::span<uint8_t> out) const {
  if (closed_ != nullptr) return read_closed(offset, out);
  for (size_t done = 0; done < out.size();) {
    if (done > 0) check_cancelled();
    const ssize_t got =
        pread(descriptor_, &out[done], std::min(out.size() - done, kLongestTransfer),
              static_cast<off_t>(offset + done));
    if (got == 0)
      fail(CALZONE_ERROR_IO, "cannot read ", in_quotes(name_), ": it was cut short while in use");
    if (got < 0 && errno != EINTR) fail_io("read", name_);
    if (got > 0) done += static_cast<size_t>(got);
  }
}

void File::write_at(uint64_t offset, Bytes bytes) const {
  for (size_t done = 0; done < bytes.size();) {
    const ssize_t put =
        pwrite(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (put < 0 && errno != EINTR) fail_io("write", name_);
    if (put > 0) done += static_cast<size_t>(put);
  }
}

// mincore calls every page cached unless the user may write to the file. So it serves only the file
// systems that cannot read without waiting.
bool File::is_cached(uint64_t offset) const noexcept {
  if (closed_ != nullptr) {
    const File again = reopened();
    again.set_read_ahead(false);
    return again.descriptor_ < 0 || again.is_cached(offset);
  }
  uint8_t byte = 1;
  const iovec room = {&byte, 1};
  if (preadv2(descriptor_, &room, 1, static_cast<off_t>(offset), RWF_NOWAIT) >= 0) return true;
  if (errno == EAGAIN) return false;
  void* const page = mmap(nullptr, 1, PROT_READ, MAP_SHARED, descriptor_,
                          static_cast<off_t>(offset - offset % getpagesize()));
  if (page == MAP_FAILED) return true;
  mincore(page, 1, &byte);
  munmap(page, 1);
  return byte % 2 != 0;
}

void File::will_need(Range bytes) const noexcept {
  if (closed_ != nullptr) return reopened().will_need(bytes);
  // The system may shorten a request to its window for reading ahead, which is rarely smaller.
  constexpr uint64_t kAtOnce = 128 * kKiB;
  for (uint64_t at = bytes.begin; at < bytes.end; at += kAtOnce) {
    posix_fadvise(descriptor_, static_cast<off_t>(at),
                  static_cast<off_t>(std::min(kAtOnce, bytes.end - at)), POSIX_FADV_WILLNEED);
  }
}

void File::set_read_ahead(bool is_on) const noexcept {
  posix_fadvise(descriptor_, 0, 0, is_on ? POSIX_FADV_SEQUENTIAL : POSIX_FADV_RANDOM);
}

bool File::is_at(const std::string& path) const {
  const std::optional<FileVersion> other = FileVersion::at(path);
  return other && size() && other->is_same_file(version());
}

FileVersion File::version() const { return version_of(status_of(*this)); }

std::optional<FileVersion> File::current_version() const {
  if (closed_ == nullptr) return version();
  const std::optional<FileVersion> now = FileVersion::at(closed_->path);
  return now && now->is_same_file(closed_->version) ? now : std::nullopt;
}

std::optional<Section> File::map(uint64_t size) const {
  if (size == 0) return Section();
  void* const start = mmap(nullptr, size, PROT_READ, MAP_SHARED, descriptor_, 0);
  if (start == MAP_FAILED) return std::nullopt;
  const std::shared_ptr<void> owner(start, [size](void* block) { munmap(block, size); });
  return Section{{static_cast<const uint8_t*>(start), size}, owner};
}

Section File::load(uint64_t size) const {
  Memory bytes(size);
  read_at(0, {bytes.data(), size});
  return Section::of(std::move(bytes));
}

}  // namespace calzone
