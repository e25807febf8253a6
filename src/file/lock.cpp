#include "src/file/lock.hpp"

#include <fcntl.h>
#include <pthread.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>
#include <mutex>
#include <thread>

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"

namespace calzone {
namespace {

// A lock lasts while any process has its descriptor, so a forked child closes these files.
struct LockFiles {
  std::mutex mutex;
  std::vector<File*> open;
};

LockFiles& lock_files() {
  static LockFiles* const files = [] {
    auto* const made = new LockFiles;
    pthread_atfork([] { lock_files().mutex.lock(); }, [] { lock_files().mutex.unlock(); },
                   [] {
                     for (File* file : lock_files().open) file->close();
                     lock_files().mutex.unlock();
                   });
    return made;
  }();
  return *files;
}

}  // namespace

// A child that was started without fork(3) may have the descriptor until it runs its program.
void Lock::Release::operator()(File* file) const {
  const std::lock_guard guard(lock_files().mutex);
  if (file->descriptor() >= 0) flock(file->descriptor(), LOCK_UN);
  std::erase(lock_files().open, file);
  delete file;
}

// NFS gives an exclusive lock only to a file that is open for writing.
std::optional<Lock> Lock::open_unlocked(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode))
    fail(CALZONE_ERROR_IO, "cannot change ", in_quotes(path), ": it is not a regular file");
  LockFiles& files = lock_files();
  Lock lock;
  lock.file_.reset(new File(-1, path));
  const std::lock_guard guard(files.mutex);
  files.open.push_back(lock.file_.get());
  if (lock.file_->adopt(open(path.c_str(), O_WRONLY | O_CLOEXEC))) return lock;
  if (errno != ENOENT) fail_io("write", path);
  return std::nullopt;
}

bool Lock::take(bool waits) const {
  if (flock(file_->descriptor(), waits ? LOCK_EX : LOCK_EX | LOCK_NB) == 0) return true;
  if (errno != EINTR && errno != EWOULDBLOCK) fail_io("lock", file_->name());
  return false;
}

std::optional<Lock> Lock::if_present(const std::string& path) {
  while (std::optional<Lock> lock = open_unlocked(path)) {
    while (!lock->take(!can_be_cancelled())) {
      check_cancelled();
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
    // The previous holder of the lock may have replaced the file.
    if (lock->file_->is_at(path)) return lock;
  }
  return std::nullopt;
}

Lock Lock::on(const std::string& path) {
  if (std::optional<Lock> lock = if_present(path)) return std::move(*lock);
  errno = ENOENT;
  fail_io("open", path);
}

void Lock::check(const std::string& path) {
  if (const std::optional<Lock> lock = open_unlocked(path)) lock->take(false);
}

void Lock::require_held() const {
  if (!is_held())
    fail(CALZONE_ERROR_ARGUMENT,
         "a writer cannot be used in a process that was forked from its own");
}

}  // namespace calzone
