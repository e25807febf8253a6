#include "src/base/memory.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>

#include "src/base/bits.hpp"

namespace calzone {
namespace {

constexpr size_t kHugePage = size_t{2} << 20;
// Blocks of at least this size are mapped, so that freeing them lowers the resident size at once.
constexpr size_t kLeastMapped = size_t{1} << 20;

size_t mapped_size(size_t size) {
  return round_up(size + kCacheLine, static_cast<size_t>(sysconf(_SC_PAGESIZE)));
}

uint8_t* map_on_huge_page(size_t size) {
  void* const block =
      mmap(nullptr, size + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) throw std::bad_alloc();
  const size_t lead = -reinterpret_cast<uintptr_t>(block) % kHugePage;
  uint8_t* const start = static_cast<uint8_t*>(block) + lead;
  if (lead > 0) munmap(block, lead);
  munmap(start + size, kHugePage - lead);
  madvise(start, size, MADV_HUGEPAGE);  // a hint: small pages serve where it is refused
  return start;
}

}  // namespace

Memory::Memory(size_t size) : size_(size) {
  if (size > PTRDIFF_MAX) throw std::bad_alloc();
  if (size >= kLeastMapped) {
    mapped_ = mapped_size(size);
    data_ = map_on_huge_page(mapped_);
    return;
  }
  const size_t whole = round_up(size + kCacheLine, kCacheLine);
  data_ = static_cast<uint8_t*>(std::aligned_alloc(kCacheLine, whole));
  if (data_ == nullptr) throw std::bad_alloc();
  std::memset(data_, 0, whole);
}

Memory::~Memory() {
  if (mapped_ > 0) {
    munmap(data_, mapped_);
  } else {
    std::free(data_);
  }
}

Memory Memory::sparse(size_t size) {
  Memory memory(size);
  if (memory.mapped_ > 0) madvise(memory.data_, memory.mapped_, MADV_NOHUGEPAGE);
  return memory;
}

void Memory::shrink(size_t size) {
  if (size >= size_) return;
  size_ = size;
  const size_t kept = mapped_size(size);
  if (kept < mapped_ && munmap(data_ + kept, mapped_ - kept) == 0) mapped_ = kept;
}

}  // namespace calzone
