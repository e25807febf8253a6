#include "tests/support/faults.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <new>

#include "src/base/bits.hpp"

calzone::test::Faults calzone::test::faults;

namespace {

using calzone::test::faults;

bool allocation_fails() {
  if (!faults.allocation.fires()) return false;
  errno = ENOMEM;
  return true;
}

bool writing_fails() {
  if (faults.kill.fires()) std::raise(SIGKILL);
  if (!faults.full_disk.fires()) return false;
  errno = ENOSPC;
  return true;
}

int64_t pages(size_t size) { return static_cast<int64_t>(calzone::divide_up(size, getpagesize())); }

}  // namespace

extern "C" {

void* __real_malloc(size_t size);
void* __real_calloc(size_t number, size_t size);
void* __real_realloc(void* block, size_t size);
void* __real_aligned_alloc(size_t alignment, size_t size);
void* __real__Znwm(size_t size);
void* __real_mmap(void* at, size_t size, int protection, int flags, int descriptor, off_t offset);
int __real_munmap(void* at, size_t size);
ssize_t __real_write(int descriptor, const void* bytes, size_t size);
ssize_t __real_pwrite(int descriptor, const void* bytes, size_t size, off_t offset);
ssize_t __real_pread(int descriptor, void* bytes, size_t size, off_t offset);
int __real_fsync(int descriptor);
int __real_open(const char* path, int flags, mode_t mode);

void* __wrap_malloc(size_t size) { return allocation_fails() ? nullptr : __real_malloc(size); }

void* __wrap_calloc(size_t number, size_t size) {
  return allocation_fails() ? nullptr : __real_calloc(number, size);
}

void* __wrap_realloc(void* block, size_t size) {
  return allocation_fails() ? nullptr : __real_realloc(block, size);
}

void* __wrap_aligned_alloc(size_t alignment, size_t size) {
  return allocation_fails() ? nullptr : __real_aligned_alloc(alignment, size);
}

// operator new
void* __wrap__Znwm(size_t size) {
  if (allocation_fails()) throw std::bad_alloc();
  return __real__Znwm(size);
}

void* __wrap_mmap(void* at, size_t size, int protection, int flags, int descriptor, off_t offset) {
  if (allocation_fails()) return MAP_FAILED;
  if (faults.no_mapped_files && descriptor >= 0) {
    errno = ENODEV;
    return MAP_FAILED;
  }
  void* const block = __real_mmap(at, size, protection, flags, descriptor, offset);
  if (block != MAP_FAILED) faults.mapped_pages += pages(size);
  return block;
}

int __wrap_munmap(void* at, size_t size) {
  faults.mapped_pages -= pages(size);
  return __real_munmap(at, size);
}

ssize_t __wrap_write(int descriptor, const void* bytes, size_t size) {
  return writing_fails() ? -1 : __real_write(descriptor, bytes, size);
}

ssize_t __wrap_pwrite(int descriptor, const void* bytes, size_t size, off_t offset) {
  return writing_fails() ? -1 : __real_pwrite(descriptor, bytes, size, offset);
}

ssize_t __wrap_pread(int descriptor, void* bytes, size_t size, off_t offset) {
  if (!faults.failed_read.fires()) return __real_pread(descriptor, bytes, size, offset);
  errno = EIO;
  return -1;
}

int __wrap_fsync(int descriptor) { return writing_fails() ? -1 : __real_fsync(descriptor); }

int __wrap_open(const char* path, int flags, mode_t mode) {
  if (!faults.no_unnamed_files || (flags & O_TMPFILE) != O_TMPFILE)
    return __real_open(path, flags, mode);
  errno = EOPNOTSUPP;
  return -1;
}
}
