#include "src/file/extent.hpp"

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"

namespace calzone {

DiskBuffer::DiskBuffer(size_t size)
    : bytes_(static_cast<uint8_t*>(std::aligned_alloc(kDiskBlock, round_up(size + 1, kDiskBlock)))),
      size_(size) {
  if (bytes_ == nullptr) throw std::bad_alloc();
}

void read_checked(const Extent& extent, const std::function<void(Bytes)>& take) {
  const DiskBuffer buffer(std::min(extent.size, 512 * kKiB));
  RunningChecksum checksum;
  for (uint64_t done = 0; done < extent.size;) {
    const auto piece = buffer.span().first(std::min(buffer.span().size(), extent.size - done));
    check_cancelled();
    extent.file->read_at(extent.offset + done, piece);
    checksum.add(piece);
    take(piece);
    done += piece.size();
  }
  if (checksum.value() != extent.checksum) {
    fail(CALZONE_ERROR_DAMAGED, in_quotes(extent.file->name()),
         " is damaged: the checksum of its section at byte ", extent.offset, " does not match");
  }
}

void ExtentReader::refill() {
  if (rest_.size == 0)
    fail(CALZONE_ERROR_IO, in_quotes(rest_.file->name()),
         " ends before the data that was written to it");
  const auto piece = buffer_.span().first(std::min(buffer_.size(), rest_.size));
  rest_.file->read_at(rest_.offset, piece);
  rest_.offset += piece.size();
  rest_.size -= piece.size();
  next_ = piece.data();
  end_ = next_ + piece.size();
}

}  // namespace calzone
