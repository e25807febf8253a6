#include "src/file/guarded_file.hpp"

#include <sys/mman.h>

#include <variant>

namespace calzone {
namespace {

// The most blocks that one system call reads.
constexpr uint64_t kBlocksAtOnce = 16;

Range blocks_of(Range bytes) {
  if (bytes.empty()) return {};
  return {bytes.begin / kCheckedBlock, divide_up(bytes.end, kCheckedBlock)};
}

// Calls visit(run) for the runs of blocks that are missing from a set.
template <class Visit>
void for_each_missing(const BlockSet& set, Range blocks, Visit visit) {
  for (uint64_t block = blocks.begin; block < blocks.end; ++block) {
    const uint64_t first = block;
    while (block < blocks.end && !set.has(block)) ++block;
    if (block > first) visit(Range{first, block});
  }
}

void advise(const Section& mapping, int advice) {
  madvise(const_cast<uint8_t*>(mapping.bytes.data()), mapping.bytes.size(), advice);
}

}  // namespace

class GuardedFile::MappedGuard final : public Guard {
 public:
  MappedGuard(std::shared_ptr<const GuardedFile> file, Range bytes)
      : Guard(bytes, file->mapping_.bytes.data(), &file->checked_), file_(std::move(file)) {}

  const uint8_t* view(Range bytes, Room& /*room*/) const override { return keep(bytes); }

  const uint8_t* keep(Range bytes) const override {
    for_each_missing(file_->checked_, blocks_of(in_file(bytes)),
                     [&](Range blocks) { file_->check_mapped(blocks); });
    return file_->mapping_.bytes.data() + in_file(bytes).begin;
  }

  // The system may have evicted a block since it was checked.
  const uint8_t* ask(Range bytes) const noexcept override {
    const Range blocks = blocks_of(in_file(bytes));
    const uint8_t* const mapping = file_->mapping_.bytes.data();
    const bool is_checked = file_->checked_.has(blocks.begin);
    if (file_->disk_.is_cold()) {
      is_checked ? file_->disk_.ask(in_file(bytes)) : file_->ask(blocks);
    } else if (!is_checked) {
      prefetch(mapping + file_->sums_of(blocks).begin);
      for (uint64_t at = 0; at < kCheckedBlock; at += kCacheLine)
        prefetch(mapping + blocks.begin * kCheckedBlock + at);
    }
    return mapping + in_file(bytes).begin;
  }

 private:
  const uint8_t* fetch(Range bytes, uint8_t* /*room*/) const override { return keep(bytes); }

  std::shared_ptr<const GuardedFile> file_;
};

class GuardedFile::DemandGuard final : public Guard {
 public:
  DemandGuard(std::shared_ptr<const GuardedFile> file, Range bytes)
      : Guard(bytes, nullptr, nullptr), file_(std::move(file)) {}

  const uint8_t* view(Range bytes, Room& room) const override {
    return fetch(bytes, room.take(bytes.size()));
  }

  const uint8_t* keep(Range bytes) const override {
    const Range all = blocks_of(in_file({0, size()}));
    const Kept& kept = *kept_.get([&] { return std::make_unique<Kept>(all.size()); });
    const Range wanted = blocks_of(in_file(bytes));
    const Range own = {wanted.begin - all.begin, wanted.end - all.begin};
    for_each_missing(kept.present, own, [&](Range missing) {
      const auto lock = filling_.lock();
      for_each_missing(kept.present, missing, [&](Range blocks) {
        file_->copy(file_->bytes_of({all.begin + blocks.begin, all.begin + blocks.end}),
                    kept.bytes.data() + blocks.begin * kCheckedBlock);
        for (; !blocks.empty(); ++blocks.begin) kept.present.add(blocks.begin);
      });
    });
    return kept.bytes.data() + (in_file(bytes).begin - all.begin * kCheckedBlock);
  }

  const uint8_t* ask(Range bytes) const noexcept override {
    const Range blocks = blocks_of(in_file(bytes));
    const uint8_t* const first = cache_.find(file_->first_key_ + blocks.begin);
    if (file_->disk_.is_cold() &&
        (first == nullptr ||
         (blocks.size() > 1 && !cache_.has(file_->first_key_ + blocks.end - 1))))
      file_->ask(blocks);
    return first == nullptr ? kNothing : first + in_file(bytes).begin % kCheckedBlock;
  }

 private:
  // The section's blocks, at their places in address space that is reserved for all of them.
  struct Kept {
    explicit Kept(uint64_t blocks)
        : bytes(Memory::sparse(blocks * kCheckedBlock)), present(blocks) {}

    Memory bytes;
    BlockSet present;
  };

  const uint8_t* fetch(Range bytes, uint8_t* room) const override {
    const Range wanted = in_file(bytes);
    const uint64_t offset = wanted.begin % kCheckedBlock;
    if (offset + wanted.size() > kCheckedBlock ||
        !cache_.read(file_->first_key_ + wanted.begin / kCheckedBlock,
                     {offset, offset + wanted.size()}, room))
      file_->copy(wanted, room);
    return room;
  }

  std::shared_ptr<const GuardedFile> file_;
  const BlockCache& cache_ = file_->reading_->cache();
  Lazy<std::unique_ptr<Kept>> kept_;
  Locked<std::monostate> filling_;
};

GuardedFile::GuardedFile(SharedIndexFile file, const std::optional<Section>& mapping,
                         std::shared_ptr<const Reading> reading)
    : file_(std::move(file)),
      reading_(std::move(reading)),
      mapping_(mapping.value_or(Section())),
      first_key_(reading_->add_file(layout().front_size)),
      disk_(*file_->file(), layout().front_size, *reading_, first_key_) {
  if (is_mapped()) {
    checked_ = BlockSet(layout().blocks());
    advise(mapping_, MADV_RANDOM);
  } else if (!layout().has_block_sums()) {
    computed_sums_ = file_->verify_front();
  }
}

Container GuardedFile::container() const {
  const auto guarded = [&](Range bytes) {
    std::shared_ptr<const Guard> guard;
    if (is_mapped()) {
      guard = std::make_shared<MappedGuard>(shared_from_this(), bytes);
    } else {
      guard = std::make_shared<DemandGuard>(shared_from_this(), bytes);
    }
    return Section{{}, guard, guard.get()};
  };
  return layout().filled(guarded, file_->paged_file(), file_->name());
}

Container GuardedFile::verified_mapping(unsigned threads) const {
  advise(mapping_, MADV_NORMAL);
  try {
    Container container = file_->verified(mapping_, threads);
    advise(mapping_, MADV_RANDOM);
    checked_.add_all();
    return container;
  } catch (...) {
    advise(mapping_, MADV_RANDOM);
    throw;
  }
}

Range GuardedFile::bytes_of(Range blocks) const {
  return {blocks.begin * kCheckedBlock, layout().block(blocks.end - 1).end};
}

Range GuardedFile::sums_of(Range blocks) const {
  return {layout().blocks_end + blocks.begin * sizeof(BlockSum),
          layout().blocks_end + blocks.end * sizeof(BlockSum)};
}

void GuardedFile::ask(Range blocks) const {
  disk_.ask(bytes_of(blocks));
  ask_sums(blocks);
}

void GuardedFile::ask_sums(Range blocks) const {
  const auto is_cached = [&](uint64_t block) {
    return reading_->cache().has(key_of_sums(block * sizeof(BlockSum) / kCheckedBlock));
  };
  if (is_mapped() || !(computed_sums_ || (is_cached(blocks.begin) &&
                                          (blocks.size() == 1 || is_cached(blocks.end - 1)))))
    disk_.ask(sums_of(blocks));
}

void GuardedFile::will_check(Range blocks) const {
  constexpr uint64_t kBlocksPerLook = 256;
  const uint64_t before = blocks_checked();
  blocks_checked_.store(before + blocks.size(), std::memory_order_relaxed);
  if (before % kBlocksPerLook == 0) disk_.look_again();
  if (!disk_.is_cold()) return;
  ask_sums(blocks);
  disk_.follow(bytes_of(blocks));
}

void GuardedFile::check_mapped(Range blocks) const {
  constexpr uint64_t kAtOnce = 256 * kKiB / kCheckedBlock;
  const uint8_t* const start = mapping_.bytes.data();
  while (!blocks.empty()) {
    const Range some = {blocks.begin, std::min(blocks.end, blocks.begin + kAtOnce)};
    will_check(some);
    verify_blocks(layout(), some, start + bytes_of(some).begin, start + sums_of(some).begin,
                  file_->name());
    for (; blocks.begin < some.end; ++blocks.begin) checked_.add(blocks.begin);
  }
}

// A long range would only evict blocks that are needed again, so it is not cached.
void GuardedFile::copy(Range bytes, uint8_t* out) const {
  const BlockCache& cache = reading_->cache();
  const Range blocks = blocks_of(bytes);
  for (uint64_t block = blocks.begin; block < blocks.end;) {
    const uint64_t start = block * kCheckedBlock;
    const Range part = overlap(bytes, {start, start + kCheckedBlock});
    uint8_t* const to = out + (part.begin - bytes.begin);
    if (cache.read(first_key_ + block, {part.begin - start, part.end - start}, to)) {
      ++block;
      continue;
    }
    const Range some = {block, std::min(blocks.end, block + kBlocksAtOnce)};
    if (some.end < blocks.end && disk_.is_cold() && block == blocks.begin) ask(blocks);
    std::array<uint8_t, kBlocksAtOnce * kCheckedBlock> read;
    read_blocks(some, read.data());
    std::copy_n(&read[part.begin - start], overlap(bytes, bytes_of(some)).size(), to);
    for (; block < some.end; ++block) {
      if (blocks.size() > kBlocksAtOnce) continue;
      cache.keep(first_key_ + block,
                 {&read[(block - some.begin) * kCheckedBlock], layout().block(block).size()});
    }
  }
}

void GuardedFile::read_blocks(Range blocks, uint8_t* out) const {
  will_check(blocks);
  std::array<uint8_t, kBlocksAtOnce * sizeof(BlockSum)> sums;
  read_sums(blocks, sums.data());
  file_->file()->read_at(bytes_of(blocks).begin, {out, bytes_of(blocks).size()});
  verify_blocks(layout(), blocks, out, sums.data(), file_->name());
}

// The checksums need no check of their own. If one is damaged, its block fails to match it.
void GuardedFile::read_sums(Range blocks, uint8_t* out) const {
  const Range wanted = {blocks.begin * sizeof(BlockSum), blocks.end * sizeof(BlockSum)};
  if (computed_sums_) {
    std::ranges::copy(computed_sums_->bytes().subspan(wanted.begin, wanted.size()), out);
    return;
  }
  const BlockCache& cache = reading_->cache();
  for (Range groups = blocks_of(wanted); !groups.empty(); ++groups.begin) {
    const uint64_t start = groups.begin * kCheckedBlock;
    const Range group = {start,
                         std::min(start + kCheckedBlock, layout().sums_end - layout().blocks_end)};
    const Range part = overlap(wanted, group);
    const uint64_t key = key_of_sums(groups.begin);
    uint8_t* const to = out + (part.begin - wanted.begin);
    if (cache.read(key, {part.begin - start, part.end - start}, to)) continue;
    std::array<uint8_t, kCheckedBlock> read;
    file_->file()->read_at(layout().blocks_end + start, {read.data(), group.size()});
    cache.keep(key, {read.data(), group.size()});
    std::copy_n(&read[part.begin - start], part.size(), to);
  }
}

}  // namespace calzone
