#include "src/file/collector.hpp"

#include "src/base/text_length.hpp"

namespace calzone {

uint64_t Collector::piece_size() const {
  return std::clamp(size_, 4 * kKiB, std::max(2 * kMiB, size_ / 64)) / 8 * 8;
}

void Collector::append(Bytes bytes) {
  check_text_length(size_ + std::min(bytes.size(), kMaxTextLength + 1), name_);
  const uint64_t size = size_ + bytes.size();
  if (!spool_ && size + std::min(3 * size, 6 * kMiB) + size / 32 > most_memory_) {
    spool_.emplace(folder_);
    if (!pieces_.empty()) pieces_.back().shrink(pieces_.back().size() - unused_);
    for (const Memory& piece : std::exchange(pieces_, {}))
      spool_->append({piece.data(), piece.size()});
  }
  if (spool_) spool_->append(std::exchange(bytes, {}));
  while (!bytes.empty()) {
    if (unused_ == 0) unused_ = pieces_.emplace_back(piece_size()).size();
    const size_t taken = std::min(bytes.size(), unused_);
    std::copy_n(bytes.begin(), taken, pieces_.back().data() + pieces_.back().size() - unused_);
    bytes = bytes.subspan(taken);
    unused_ -= taken;
    size_ += taken;
  }
  size_ = size;
}

void Collector::replace(std::span<const uint64_t> positions, uint8_t byte) {
  size_t piece = 0;
  uint64_t start = 0;
  for (const uint64_t position : positions) {
    if (spool_) {
      spool_->replace(position, byte);
      continue;
    }
    while (position - start >= pieces_[piece].size()) start += pieces_[piece++].size();
    pieces_[piece].data()[position - start] = byte;
  }
}

void Collector::read(const std::function<void(Bytes)>& take) {
  if (spool_) return read_checked(spool_->written(), take);
  for (const Memory& piece : pieces_)
    take({piece.data(), piece.size() - (&piece == &pieces_.back() ? unused_ : 0)});
}

// Each piece is freed as it is copied, so the bytes are never held twice.
Memory Collector::held() && {
  Memory whole(size_);
  uint64_t done = 0;
  for (Memory& piece : pieces_) {
    const uint64_t size = std::min(piece.size(), size_ - done);
    std::copy_n(piece.data(), size, whole.data() + std::exchange(done, done + size));
    piece = Memory();
  }
  return whole;
}

Section Collector::section(MappedExtent& mapped) && {
  if (is_held()) return Section::of(std::move(*this).held());
  mapped = MappedExtent(std::move(*this).spooled());
  return mapped.section();
}

Memory read_whole(const File& file) {
  // The size is only a guess: a pipe has none, and a file may grow.
  const uint64_t expected = file.size().value_or(0);
  check_text_length(expected, in_quotes(file.name()));
  Memory start(expected + 1);
  start.shrink(file.read({start.data(), start.size()}));
  if (start.size() <= expected) return start;
  Collector whole(in_quotes(file.name()));
  whole.append({start.data(), start.size()});
  start = Memory();
  whole.append_all(file);
  return std::move(whole).held();
}

}  // namespace calzone
