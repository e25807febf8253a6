#include "src/file/read_ahead.hpp"

#include <chrono>

#include "src/file/extent.hpp"

namespace calzone {
namespace {

Range pages_of(Range bytes) { return {bytes.begin / kDiskBlock, divide_up(bytes.end, kDiskBlock)}; }

int64_t nanoseconds_now() {
  return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace

// A file of which a fifth is missing passes for cached once in 35 times.
bool seems_cold(const File& file, uint64_t size) {
  constexpr uint64_t kMostPagesTried = 16;
  constexpr uint64_t kLeastBytesPerSample = kMiB;
  const int64_t seed = nanoseconds_now();
  for (uint64_t left = std::min(kMostPagesTried, size / kLeastBytesPerSample + 1); left > 0;
       --left) {
    if (!file.is_cached(scaled((seed + left) * 0x9E3779B97F4A7C15, size))) return true;
  }
  return false;
}

void ReadAhead::look_again() const {
  constexpr int64_t kNanosecondsBetween = 20'000'000;
  const int64_t now = nanoseconds_now();
  if (now < next_look_.load(std::memory_order_relaxed)) return;
  next_look_.store(now + kNanosecondsBetween, std::memory_order_relaxed);
  is_cold_.store(seems_cold(file_, size_), std::memory_order_relaxed);
}

void ReadAhead::ask(Range bytes) const noexcept {
  constexpr uint64_t kMostPages = 4 * kMiB / kDiskBlock;
  Range pages = pages_of(bytes);
  pages.end = std::min(pages.end, pages.begin + kMostPages);
  bool is_new = false;
  for (uint64_t page = pages.begin; page < pages.end; ++page)
    is_new |= reading_.is_new_request(first_key_ + page);
  if (is_new) file_.will_need({pages.begin * kDiskBlock, std::min(pages.end * kDiskBlock, size_)});
}

// A stream is read as far ahead as it has come, so at most half of what is read is wasted.
void ReadAhead::follow(Range bytes) const {
  constexpr uint64_t kLeastPages = 6;
  constexpr uint64_t kMostPagesAhead = 2 * kMiB / kDiskBlock;
  ask(bytes);
  const Range pages = pages_of(bytes);
  Range wanted;
  if (const std::unique_lock lock(mutex_, std::try_to_lock); lock) {
    auto* const stream = std::ranges::find_if(streams_, [&](const Stream& one) {
      return pages.begin + 1 >= one.read.end && pages.begin <= one.read.end;
    });
    if (stream == streams_.end()) {
      streams_[oldest_++ % streams_.size()] = {pages};
      return;
    }
    const uint64_t ahead = std::min(pages.begin - stream->read.begin, kMostPagesAhead);
    stream->read.end = pages.end;
    if (ahead < kLeastPages || stream->asked_end >= pages.end + ahead / 2) return;
    wanted.begin = std::max(stream->asked_end, pages.end);
    wanted.end = stream->asked_end = pages.end + ahead;
  }
  if (!wanted.empty()) ask({wanted.begin * kDiskBlock, wanted.end * kDiskBlock});
}

}  // namespace calzone
