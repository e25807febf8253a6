// The implementations of Hits, which receive positions for different kinds of caller.
#pragma once

#include <calzone.h>

#include <algorithm>
#include <functional>
#include <vector>

#include "src/engine/engine.hpp"

namespace calzone {

// Writes to the caller's array until it is full.
class CappedHits final : public Hits {
 public:
  explicit CappedHits(std::span<uint64_t> out) : out_(out) {}

  std::span<uint64_t> room(uint64_t wanted) override {
    return out_.subspan(size_, std::min(wanted, out_.size() - size_));
  }
  void filled(std::span<const uint64_t> positions) override { size_ += positions.size(); }

  size_t size() const { return size_; }

 private:
  std::span<uint64_t> out_;
  size_t size_ = 0;
};

// Passes positions to a callback in batches.
class StreamedHits final : public Hits {
 public:
  static constexpr uint64_t kPiece = 4096;

  // False to stop.
  using Receive = std::function<bool(std::span<const uint64_t> positions)>;

  // Several threads need a larger batch, so that each has enough work.
  explicit StreamedHits(Receive receive, unsigned threads = 1)
      : receive_(std::move(receive)), most_(threads == 1 ? kPiece : 4 * kPiece * threads) {}
  StreamedHits(calzone_on_positions receive, void* context, unsigned threads)
      : StreamedHits(
            [=](std::span<const uint64_t> positions) {
              return receive(context, positions.data(), positions.size()) == 0;
            },
            threads) {}

  std::span<uint64_t> room(uint64_t wanted) override {
    piece_.resize(stopped_ ? 0 : std::min(wanted, most_));
    return piece_;
  }
  void filled(std::span<const uint64_t> positions) override { stopped_ = !receive_(positions); }

 private:
  Receive receive_;
  uint64_t most_;
  std::vector<uint64_t> piece_;
  bool stopped_ = false;
};

// A stretch of a pattern's matches, in the order in which they are found.
struct HitPage {
  uint64_t skip = 0;
  uint64_t most = UINT64_MAX;

  uint64_t end() const { return skip + std::min(most, UINT64_MAX - skip); }
};

// Forwards one page of positions. An engine may reorder the positions within one buffer, so no
// buffer crosses the edge of the page.
class PagedHits final : public Hits {
 public:
  PagedHits(Hits& hits, HitPage page) : hits_(hits), left_(page) {}

  uint64_t skip(uint64_t available) override {
    const uint64_t skipped = std::min(available, left_.skip);
    left_.skip -= skipped;
    return skipped;
  }

  std::span<uint64_t> room(uint64_t wanted) override {
    if (left_.most == 0) return {};
    if (left_.skip == 0) return hits_.room(std::min(wanted, left_.most));
    dropped_.resize(std::min({wanted, left_.skip, StreamedHits::kPiece}));
    return dropped_;
  }

  void filled(std::span<const uint64_t> positions) override {
    if (skip(positions.size()) > 0) return;
    left_.most -= positions.size();
    hits_.filled(positions);
  }

 private:
  Hits& hits_;
  HitPage left_;
  std::vector<uint64_t> dropped_;
};

// Collects all positions in a block from malloc. `release` returns null if there are none.
class MallocedHits final : public Hits {
 public:
  std::span<uint64_t> room(uint64_t wanted) override {
    if (wanted > capacity_ - size_) {
      capacity_ = std::max(size_ + wanted, 2 * capacity_);
      reallocate(block_, capacity_);
    }
    return {block_.get() + size_, wanted};
  }
  void filled(std::span<const uint64_t> positions) override { size_ += positions.size(); }

  std::span<uint64_t> positions() const { return {block_.get(), size_}; }
  uint64_t* release() { return size_ == 0 ? nullptr : block_.release(); }

 private:
  Malloced<uint64_t> block_;
  size_t size_ = 0;
  size_t capacity_ = 0;
};

}  // namespace calzone
