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

// Copies one piece at a time, so that the file is never in memory twice.
void replace_by_copy(std::span<const uint8_t> mapped) {
  constexpr size_t kPiece = 8 * kHugePage;
  while (!mapped.empty()) {
    // mremap preserves huge pages only if the copy and the mapping have the same offset within a
    // huge page.
    const size_t lead = reinterpret_cast<uintptr_t>(mapped.data()) % kHugePage;
    const size_t size = std::min(mapped.size(), kPiece - lead);
    const Memory room(kPiece);
    std::memcpy(room.data() + lead, mapped.data(), size);
    // The copy's old addresses stay mapped. Otherwise another thread could reuse them before `room`
    // unmaps them.
    if (mremap(room.data() + lead, size, size, MREMAP_MAYMOVE | MREMAP_FIXED | MREMAP_DONTUNMAP,
               mapped.data()) == MAP_FAILED)
      return;
    mapped = mapped.subspan(size);
  }
}

void Memory::shrink(size_t size) {
  if (size >= size_) return;
  size_ = size;
  const size_t kept = mapped_size(size);
  if (kept < mapped_ && munmap(data_ + kept, mapped_ - kept) == 0) mapped_ = kept;
}

}  // namespace calzone
