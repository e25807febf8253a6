// The ways in which callers take positions.
#pragma once

#include <calzone.h>

#include <algorithm>
#include <functional>
#include <vector>

#include "src/backend/engine.hpp"

namespace calzone {

// Into the caller's array, until it is full.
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

// To a callback, a piece at a time.
class StreamedHits final : public Hits {
 public:
  // False to stop.
  using Receive = std::function<bool(std::span<const uint64_t> positions)>;

  explicit StreamedHits(Receive receive) : receive_(std::move(receive)) {}
  StreamedHits(calzone_on_positions receive, void* context)
      : receive_([=](std::span<const uint64_t> positions) {
          return receive(context, positions.data(), positions.size()) == 0;
        }) {}

  std::span<uint64_t> room(uint64_t wanted) override {
    constexpr uint64_t kPiece = 4096;
    piece_.resize(stopped_ ? 0 : std::min(wanted, kPiece));
    return piece_;
  }
  void filled(std::span<const uint64_t> positions) override { stopped_ = !receive_(positions); }

 private:
  Receive receive_;
  std::vector<uint64_t> piece_;
  bool stopped_ = false;
};

// All of them, in a block from malloc; none if there are none.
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
  uint64_t* release() { return block_.release(); }

 private:
  Malloced<uint64_t> block_;
  size_t size_ = 0;
  size_t capacity_ = 0;
};

}  // namespace calzone
