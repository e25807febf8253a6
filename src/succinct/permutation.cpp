#include "src/succinct/permutation.hpp"

#include <array>
#include <vector>

#include "src/base/error.hpp"

namespace calzone {
namespace {

// Anchors, the multiples of this step, cut the cycles into stretches that can be walked in
// parallel.
constexpr uint64_t kAnchorStep = 256;
constexpr uint64_t kAnchorsAtOnce = 128;

class Shortcuts {
 public:
  Shortcuts(const Packed& forward, uint64_t stride)
      : forward_(forward),
        stride_(stride),
        seen_(forward.size()),
        has_back_(forward.size()),
        back_(forward.size(), forward.size()) {}

  void walk_from_anchors(uint64_t begin, uint64_t end) {
    std::vector<Stretch> stretches;
    for (uint64_t anchor = begin; anchor < end; anchor += kAnchorStep) {
      stretches.push_back({anchor, anchor, 0});
    }
    while (!stretches.empty()) {
      std::erase_if(stretches, [&](Stretch& stretch) {
        const uint64_t next = forward_[stretch.at];
        forward_.prefetch(next);
        return step(stretch, next, next % kAnchorStep == 0);
      });
    }
  }

  void walk_cycles_without_anchors() {
    for (uint64_t start = 0; start < forward_.size(); ++start) {
      if (seen_[start]) continue;
      Stretch stretch{start, start, 0};
      for (uint64_t next = forward_[start]; !step(stretch, next, next == start);) {
        next = forward_[next];
      }
    }
  }

  void finish(Bitmap& has_back, Packed& back) {
    has_back = std::move(has_back_).finish();
    PackedBuilder kept(has_back.rank(forward_.size()), forward_.size());
    for (uint64_t at = 0, index = 0; at < forward_.size(); ++at) {
      if (has_back[at]) kept.set(index++, back_[at]);
    }
    back = std::move(kept).finish();
  }

 private:
  struct Stretch {
    uint64_t at;
    uint64_t pointing;  // the last element that has, or will have, a pointer
    uint64_t since;
  };

  // Returns `last`.
  bool step(Stretch& stretch, uint64_t next, bool last) {
    seen_.set(next);
    stretch.at = next;
    // A cycle that closes within one stride needs no pointer.
    if ((++stretch.since == stride_ || last) && stretch.pointing != next) {
      has_back_.set(next);
      back_.set_shared(next, stretch.pointing);
      stretch = {next, next, 0};
    }
    return last;
  }

  const Packed& forward_;
  uint64_t stride_;
  Bitmap::Builder seen_;
  Bitmap::Builder has_back_;
  PackedBuilder back_;
};

}  // namespace

Permutation::Permutation(Packed forward, const Job& job, uint64_t stride)
    : stride_(stride), forward_(std::move(forward)) {
  Shortcuts shortcuts(forward_, stride);
  job.for_chunks("linking samples", forward_.size(), kAnchorStep * kAnchorsAtOnce,
                 [&](uint64_t begin, uint64_t end) { shortcuts.walk_from_anchors(begin, end); });
  shortcuts.walk_cycles_without_anchors();
  shortcuts.finish(has_back_, back_);
}

inline void Permutation::walk_back(std::span<uint64_t> values) const {
  enum Phase { kBeforeJump, kJumping, kAfterJump };
  struct Walk {
    uint64_t at;
    uint64_t* value;
    Phase phase;
  };
  std::array<Walk, kMostAtOnce> walks;
  size_t active = 0;
  for (uint64_t& value : values) {
    walks[active++] = {value, &value, kBeforeJump};
    forward_.prefetch(value);
    has_back_.prefetch(value);
  }
  for (uint64_t round = 0; active > 0; ++round) {
    if (round > stride_ + 2) fail_damaged();
    for (size_t lane = active; lane-- > 0;) {
      Walk& walk = walks[lane];
      if (walk.phase == kJumping) {
        walk = {back_[walk.at], walk.value, kAfterJump};
        forward_.prefetch(walk.at);
      } else if (const uint64_t next = forward_[walk.at]; next == *walk.value) {
        *walk.value = walk.at;
        walk = walks[--active];
      } else if (walk.phase == kBeforeJump && has_back_[walk.at]) {
        walk = {has_back_.rank(walk.at), walk.value, kJumping};
        back_.prefetch(walk.at);
      } else {
        walk.at = next;
        forward_.prefetch(next);
        if (walk.phase == kBeforeJump) has_back_.prefetch(next);
      }
    }
  }
}

void Permutation::invert(std::span<uint64_t> values) const {
  with_cpu(cpu_, [&] { walk_back(values); });
}

}  // namespace calzone
