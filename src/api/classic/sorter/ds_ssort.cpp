// ds_ssort.h, with C linkage and with the C++ linkage that the original header asks for.
#include <algorithm>
#include <numeric>

#include "src/base/boundary.hpp"
#include "src/construct/divsufsort.hpp"
#include "src/construct/suffix_array.hpp"

namespace {

// This interface cannot report a failure. If a sorter runs out of memory, the next one needs less.
void sort_suffixes(const uint8_t* text, int* suffixes, int length) noexcept {
  using namespace calzone;
  if (length <= 0) return;
  const Bytes bytes(text, length);
  const int status = guarded([&] {
    SuffixArray(bytes, Job()).visit([&](auto positions) {
      for (int row = 0; row < length; ++row)
        suffixes[row] = static_cast<int>(uint64_t{positions[row + 1]});
    });
  });
  if (status == CALZONE_OK || guarded([&] { sort_by_divsufsort(bytes, suffixes); }) == CALZONE_OK)
    return;
  std::iota(suffixes, suffixes + length, 0);
  std::sort(suffixes, suffixes + length, [&](int one, int other) {
    return chars_of(bytes.subspan(one)) < chars_of(bytes.subspan(other));
  });
}

}  // namespace

#pragma GCC visibility push(default)

[[gnu::weak]] int init_ds_ssort(int /*anchor_distance*/, int /*blind_sort_ratio*/) { return 1; }

[[gnu::weak]] void ds_ssort(unsigned char* text, int* suffixes, int length) {
  sort_suffixes(text, suffixes, length);
}

namespace c_linkage {

extern "C" [[gnu::weak]] int init_ds_ssort(int /*anchor_distance*/, int /*blind_sort_ratio*/) {
  return 1;
}

extern "C" [[gnu::weak]] void ds_ssort(unsigned char* text, int* suffixes, int length) {
  sort_suffixes(text, suffixes, length);
}

}  // namespace c_linkage

#pragma GCC visibility pop
