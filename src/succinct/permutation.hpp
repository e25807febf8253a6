// A permutation and its inverse, in little more space than the permutation alone (Munro, Raman,
// Raman and Rao, 2003). Along each cycle, every `stride`-th element has a pointer back to the
// previous such element. An inverse costs at most stride + 2 dependent cache misses. The pointers
// add 1 + log(size) / stride bits per element.
#pragma once

#include <span>

#include "src/base/job.hpp"
#include "src/succinct/bitmap.hpp"
#include "src/succinct/packed.hpp"

namespace calzone {

class Permutation {
 public:
  static constexpr uint64_t kUsualStride = 4;
  static constexpr uint64_t kLongestStride = 64;
  static constexpr size_t kMostAtOnce = 64;

  Permutation() = default;
  Permutation(Packed forward, const Job& job, uint64_t stride = kUsualStride);

  uint64_t operator[](uint64_t index) const { return forward_[index]; }
  void prefetch(uint64_t index) const { forward_.prefetch(index); }

  // Replaces up to kMostAtOnce values by their indexes. The cache misses of the walks overlap.
  void invert(std::span<uint64_t> values) const;

  void fields(Fields& field) {
    field.optional("stride", stride_, kUsualStride);
    field.require(stride_ <= kLongestStride, "stride");
    field("forward", forward_);
    field.needed_for(Use::kExtract);
    field("has_back", has_back_);
    field("back", back_);
  }

 private:
  void walk_back(std::span<uint64_t> values) const;

  uint64_t stride_ = kUsualStride;
  Packed forward_;
  Bitmap has_back_;
  Packed back_;
  CpuLevel cpu_ = chosen_cpu_level();
};

}  // namespace calzone
