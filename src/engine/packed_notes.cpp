#include "src/engine/packed_notes.hpp"

#include <zstd.h>
#include <zstd_errors.h>

#include "src/base/error.hpp"
#include "src/base/range.hpp"
#include "src/succinct/packed_log.hpp"

namespace calzone {
namespace {

// A block ends with the entry that makes it this long.
constexpr uint64_t kNoteBlockSize = 16 * kKiB;

Range range_ending_at(const Packed& ends, uint64_t at) {
  const Range range = {at == 0 ? 0 : ends[at - 1], ends[at]};
  if (range.begin > range.end) fail_damaged();
  return range;
}

}  // namespace

std::string PackedNotes::decode(uint64_t block, NoteContext& context) const {
  // zstd needs 4 bytes for each 128 KiB.
  constexpr uint64_t kHighestRatio = 32 * kKiB;
  const Range stored = range_ending_at(frame_ends_, block);
  Room room;
  const Bytes frame = bytes_.view(stored.begin, stored.size(), room);
  const uint64_t size = range_ending_at(block_ends_, block).size();
  if (size != ZSTD_getFrameContentSize(frame.data(), frame.size()) ||
      size / kHighestRatio > frame.size())
    fail_damaged();
  std::string bytes(size, '\0');
  if (context == nullptr) context.reset(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (context == nullptr) throw std::bad_alloc();
  const size_t written =
      ZSTD_decompressDCtx(context.get(), bytes.data(), size, frame.data(), frame.size());
  if (ZSTD_getErrorCode(written) == ZSTD_error_memory_allocation) throw std::bad_alloc();
  if (written != size) fail_damaged();
  return bytes;
}

template <class Decoded>
std::string_view PackedNotes::find(uint64_t entry, Decoded decoded) const {
  const Range range = range_ending_at(ends_, entry);
  if (block_ends_.size() == 0 || range.empty())
    return chars_of(bytes_.slice(range.begin, range.size()));
  const uint64_t block = partition_index(0, block_ends_.size() - 1,
                                         [&](uint64_t at) { return block_ends_[at] < range.end; });
  const std::string_view bytes = decoded(block);
  const uint64_t offset = range.begin - range_ending_at(block_ends_, block).begin;
  if (offset > bytes.size()) fail_damaged();
  return bytes.substr(offset, range.size());
}

std::string_view PackedNotes::operator[](uint64_t entry) const {
  return find(entry, [&](uint64_t block) -> std::string_view {
    const auto kept = kept_->lock();
    const auto known = kept->blocks.find(block);
    return (known != kept->blocks.end()
                ? known
                : kept->blocks.emplace(block, decode(block, kept->context)).first)
        ->second;
  });
}

std::string_view PackedNotes::read(uint64_t entry, NoteBlock& block) const {
  return find(entry, [&](uint64_t number) -> std::string_view {
    if (block.number != number) {
      block.bytes = decode(number, block.context);
      block.number = number;
    }
    return block.bytes;
  });
}

void PackedNotes::fields(Fields& field) {
  field("notes", bytes_);
  field("note_ends", ends_);
  if (block_ends_.size() == 0 && !field.has("note_block_ends.size")) return;
  field("note_block_ends", block_ends_);
  field("note_frame_ends", frame_ends_);
}

PackedNotes::Builder::Builder(uint64_t most_memory, const std::string& folder)
    : frames_("the list of notes", most_memory, folder),
      ends_(most_memory, folder),
      block_ends_(most_memory, folder),
      frame_ends_(most_memory, folder) {}

void PackedNotes::Builder::add(std::string_view entry) {
  block_ += entry;
  ends_.append(length_ += entry.size());
  if (block_.size() >= kNoteBlockSize) end_block();
}

void PackedNotes::Builder::end_block() {
  if (block_.empty()) return;
  if (context_ == nullptr) context_.reset(ZSTD_createCCtx(), ZSTD_freeCCtx);
  if (context_ == nullptr) throw std::bad_alloc();
  std::string frame(ZSTD_compressBound(block_.size()), '\0');
  const size_t size = ZSTD_compressCCtx(context_.get(), frame.data(), frame.size(), block_.data(),
                                        block_.size(), ZSTD_CLEVEL_DEFAULT);
  // With a buffer this large, only an allocation can fail.
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();
  frames_.append(bytes_of(frame).first(size));
  block_ends_.append(length_);
  frame_ends_.append(frames_.size());
  block_.clear();
}

uint64_t PackedNotes::Builder::memory_needed() const {
  return frames_.size() + block_.size() + Packed::bytes_for(ends_.size(), bits_for(length_)) +
         2 * sizeof(uint64_t) * block_ends_.size();
}

PackedNotes PackedNotes::Builder::finish() && {
  end_block();
  PackedNotes notes;
  if (length_ == 0) return notes;
  notes.bytes_ = array_of<uint8_t>(std::move(frames_));
  notes.ends_ = pack_log(std::move(ends_));
  notes.block_ends_ = pack_log(std::move(block_ends_));
  notes.frame_ends_ = pack_log(std::move(frame_ends_));
  return notes;
}

}  // namespace calzone
