#include "src/store/page_cache.hpp"

#include <fcntl.h>
#include <xxhash.h>

#include "src/base/error.hpp"
#include "src/base/job.hpp"
#include "src/base/range.hpp"

namespace calzone {
namespace {

// What the lists and the allocator add to a page.
constexpr uint64_t kBytesBeside = 384;
// A direct read blocks its thread, so each in flight needs its own. Starting one costs about as
// much as a read from a fast disk.
constexpr uint64_t kMostReaders = 16;
constexpr uint64_t kRequestsPerReader = 2;

}  // namespace

uint64_t page_checksum(Bytes page, uint64_t key) {
  return XXH3_64bits_withSeed(page.data(), page.size(), key);
}

void PageCache::configure(ReadSettings settings, const File& file) {
  settings_ = settings;
  posix_fadvise(file.descriptor(), 0, 0, POSIX_FADV_RANDOM);
  if (settings.direct && fcntl(file.descriptor(), F_SETFL, O_DIRECT) != 0)
    fail_io("use direct I/O on", file.name());
}

std::vector<Page> PageCache::fetch(const PagedSection& section,
                                   std::span<const uint64_t> numbers) const {
  std::vector<Page> pages(numbers.size());
  std::vector<Range> requests;  // within `numbers`
  {
    const std::lock_guard lock(mutex_);
    for (size_t at = 0; at < numbers.size(); ++at) {
      if (const auto found = by_key_.find(section.first_key + numbers[at]);
          found != by_key_.end()) {
        entries_.splice(entries_.begin(), entries_, found->second);
        pages[at] = found->second->page;
      } else if (!requests.empty() && requests.back().end == at &&
                 numbers[at - 1] + 1 == numbers[at]) {
        ++requests.back().end;
      } else {
        requests.push_back({at, at + 1});
      }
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
    posix_fadvise(section.extent.file->descriptor(), static_cast<off_t>(offset),
                  static_cast<off_t>(requests[at].size() * section.page_size), POSIX_FADV_WILLNEED);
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
  pages_read_ += out.size();
  for (size_t at = 0; at < out.size(); ++at) {
    const Bytes bytes = buffer.span().subspan(at * size, size - kPageChecksumSize);
    const uint64_t key = section.first_key + first + at;
    if (page_checksum(bytes, key) != load_unaligned<uint64_t>(bytes.data() + bytes.size())) {
      fail(CALZONE_ERROR_DAMAGED, in_quotes(section.extent.file->name()),
           " is damaged: the checksum of its page at byte ", offset + at * size, " does not match");
    }
    out[at] = Page::copy_of(bytes);
    keep(key, out[at], size);
  }
}

void PageCache::keep(uint64_t key, const Page& page, uint64_t page_size) const {
  const uint64_t most = settings_.cache_size / (page_size + kBytesBeside);
  if (most == 0) return;
  // Made first, so that running out of memory leaves the list and the map in step.
  std::list<Entry> fresh = {{key, page}};
  const std::lock_guard lock(mutex_);
  if (!by_key_.emplace(key, fresh.begin()).second) return;
  entries_.splice(entries_.begin(), fresh);
  if (entries_.size() <= most) return;
  by_key_.erase(entries_.back().key);
  entries_.pop_back();
}

}  // namespace calzone
