#include "src/file/verifying.hpp"

#include "src/base/cancel.hpp"
#include "src/base/job.hpp"

namespace calzone {
namespace {

[[noreturn]] void fail_block(std::string_view name, uint64_t block) {
  fail_damaged(name, "the checksum of its block at byte ", block * kCheckedBlock,
               " does not match");
}

void verify_padding(Bytes padding, std::string_view name) {
  if (!all_zero(padding)) fail_damaged(name, "the padding after its sections is not zero");
}

// Checks the sections' own checksums, and the zeros around them. read(range, take) passes on bytes
// of the file, and is called for the whole front, in order.
template <class Read>
void verify_sections(const Layout& layout, std::string_view name, Read read) {
  uint64_t done = 0;
  const auto read_to = [&](uint64_t end, const std::function<void(Bytes)>& take) {
    read({std::exchange(done, end), end}, take);
  };
  const auto padding = [&](Bytes bytes) { verify_padding(bytes, name); };
  read_to(layout.table_end, [](Bytes) {});
  for (const Field& field : layout.container.fields) {
    if (!field.is_section || field.is_paged) continue;
    read_to(field.extent.offset, padding);
    RunningChecksum checksum;
    read_to(done + field.extent.size, [&](Bytes bytes) { checksum.add(bytes); });
    if (checksum.value() != field.extent.checksum)
      fail_damaged(name, "the checksum of its section ", escaped(field.name), " does not match");
  }
  read_to(layout.blocks_end, padding);
  read_to(layout.sums_end, [](Bytes) {});
  read_to(layout.front_size, padding);
}

}  // namespace

void BlockSums::add(Bytes bytes) {
  for (bytes = bytes.first(std::min(bytes.size(), left_)); !bytes.empty();) {
    Bytes block = bytes.first(std::min(bytes.size(), kCheckedBlock - held_));
    bytes = bytes.subspan(block.size());
    left_ -= block.size();
    if (block.size() < kCheckedBlock) {
      std::ranges::copy(block, &partial_[held_]);
      if ((held_ += block.size()) < kCheckedBlock && left_ > 0) return;
      block = {partial_.data(), std::exchange(held_, 0)};
    }
    sums_[done_++] = block_sum(block, header_checksum_);
  }
}

void verify_blocks(const Layout& layout, Range blocks, const uint8_t* bytes, const uint8_t* sums,
                   std::string_view name) {
  for (uint64_t block = blocks.begin; block < blocks.end;
       ++block, bytes += kCheckedBlock, sums += sizeof(BlockSum)) {
    if (block_sum({bytes, layout.block(block).size()}, layout.container.header_checksum) !=
        load_unaligned<BlockSum>(sums))
      fail_block(name, block);
  }
}

Container verified_container(const Layout& layout, const Section& front,
                             const std::shared_ptr<const File>& file, std::string_view name,
                             unsigned threads) {
  const auto part = [&](Range bytes) {
    return Section{front.bytes.subspan(bytes.begin, bytes.size()), front.owner};
  };
  Container container = layout.filled(part, file, name);
  if (!layout.has_block_sums()) {
    verify_sections(layout, name, [&](Range bytes, const auto& take) { part(bytes).read(take); });
    return container;
  }
  const uint8_t* const start = front.bytes.data();
  Job(threads).for_chunks(
      "", layout.blocks(), 4 * kMiB / kCheckedBlock, [&](uint64_t begin, uint64_t end) {
        verify_blocks(layout, {begin, end}, start + begin * kCheckedBlock,
                      start + layout.blocks_end + begin * sizeof(BlockSum), name);
      });
  verify_padding(part({layout.sums_end, layout.front_size}).bytes, name);
  return container;
}

BlockSums verify_front(const Layout& layout, const File& file, std::string_view name) {
  const Buffer<uint8_t> buffer(std::min(layout.front_size, 256 * kKiB));
  BlockSums sums(layout);
  verify_sections(layout, name, [&](Range rest, const auto& take) {
    while (!rest.empty()) {
      check_cancelled();
      const auto piece = buffer.span().first(std::min(buffer.size(), rest.size()));
      file.read_at(rest.begin, piece);
      sums.add(piece);
      if (rest.end == layout.sums_end && rest.begin >= layout.blocks_end) {
        const Bytes wanted = sums.bytes().subspan(rest.begin - layout.blocks_end, piece.size());
        if (const auto differs = std::ranges::mismatch(wanted, piece).in1; differs != wanted.end())
          fail_block(name, (&*differs - sums.bytes().data()) / sizeof(BlockSum));
      }
      take(piece);
      rest.begin += piece.size();
    }
  });
  return sums;
}

}  // namespace calzone
