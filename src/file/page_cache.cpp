#include "src/file/page_cache.hpp"

#include "src/file/checksum.hpp"

#include <algorithm>

#include "src/base/error.hpp"
#include "src/base/job.hpp"
#include "src/base/range.hpp"

namespace calzone {
namespace {

// The memory that the list, the map and the allocator add to each page.
constexpr uint64_t kOverheadPerPage = 384;
constexpr uint64_t kLeastShardSize = kMiB;
// A direct read blocks its thread, so each concurrent read needs its own thread. Starting a thread
// costs about as much as a read from a fast disk.
constexpr uint64_t kMostReaders = 16;
constexpr uint64_t kRequestsPerReader = 2;

}  // namespace

uint64_t page_checksum(Bytes page, uint64_t key) { return seeded_checksum(page, key); }

std::vector<Page> PageCache::fetch(const PagedSection& section,
                                   std::span<const uint64_t> numbers) const {
  std::vector<Page> pages(numbers.size());
  std::vector<Range> requests;  // within `numbers`
  for (size_t at = 0; at < numbers.size(); ++at) {
    const uint64_t key = section.first_key + numbers[at];
    if (std::optional<Page> kept = shard_of(key).find(key)) {
      pages[at] = std::move(*kept);
    } else if (!requests.empty() && requests.back().end == at &&
               numbers[at - 1] + 1 == numbers[at]) {
      ++requests.back().end;
    } else {
      requests.push_back({at, at + 1});
    }
  }
  const auto serve = [&](uint64_t begin, uint64_t end) {
    for (const Range request : std::span(requests).subspan(begin, end - begin))
      read(section, numbers[request.begin],
           std::span(pages).subspan(request.begin, request.size()));
  };
  if (settings_.direct && requests.size() > kRequestsPerReader) {
    const uint64_t readers = std::min(kMostReaders, divide_up(requests.size(), kRequestsPerReader));
    Job(static_cast<unsigned>(readers)).for_chunks("reading", requests.size(), 1, serve);
    return pages;
  }
  for (size_t at = 1; !settings_.direct && at < requests.size(); ++at) {
    const uint64_t offset = section.extent.offset + numbers[requests[at].begin] * section.page_size;
    section.extent.file->will_need({offset, offset + requests[at].size() * section.page_size});
  }
  serve(0, requests.size());
  return pages;
}

void PageCache::read(const PagedSection& section, uint64_t first, std::span<Page> out) const {
  const uint64_t size = section.page_size;
  if (first + out.size() > section.extent.size / size) fail_damaged();
  const DiskBuffer buffer(out.size() * size);
  const uint64_t offset = section.extent.offset + first * size;
  section.extent.file->read_at(offset, buffer.span());
  // The pages of another index would match their checksums too.
  if (file_ != nullptr) file_->require_same_header();
  pages_read_ += out.size();
  for (size_t at = 0; at < out.size(); ++at) {
    const Bytes bytes = buffer.span().subspan(at * size, size - kPageChecksumSize);
    const uint64_t key = section.first_key + first + at;
    if (page_checksum(bytes, key) != load_unaligned<uint64_t>(bytes.data() + bytes.size())) {
      fail(CALZONE_ERROR_DAMAGED, in_quotes(section.extent.file->name()),
           " is damaged: the checksum of its page at byte ", offset + at * size, " does not match");
    }
    out[at] = Page::copy_of(bytes);
    shard_of(key).keep(key, out[at],
                       settings_.cache_size / shards_in_use() / (size + kOverheadPerPage));
  }
}

uint64_t PageCache::shards_in_use() const {
  return std::clamp<uint64_t>(settings_.cache_size / kLeastShardSize, 1, shards_.size());
}

std::optional<Page> PageCache::Shard::find(uint64_t key) {
  const auto kept = kept_.lock();
  const auto found = kept->by_key.find(key);
  if (found == kept->by_key.end()) return std::nullopt;
  kept->entries.splice(kept->entries.begin(), kept->entries, found->second);
  return found->second->page;
}

void PageCache::Shard::keep(uint64_t key, const Page& page, uint64_t most_pages) {
  if (most_pages == 0) return;
  // The node is allocated first, so that running out of memory leaves the list and the map
  // consistent. The evicted page is moved to this list, so that it is freed outside the lock.
  std::list<Entry> outside = {{key, page}};
  const auto kept = kept_.lock();
  if (!kept->by_key.emplace(key, outside.begin()).second) return;
  kept->entries.splice(kept->entries.begin(), outside);
  if (kept->entries.size() <= most_pages) return;
  kept->by_key.erase(kept->entries.back().key);
  outside.splice(outside.begin(), kept->entries, std::prev(kept->entries.end()));
}

}  // namespace calzone
