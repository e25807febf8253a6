// Settings for Highway, which compiles one source of vector code for each processor level. A file
// includes this before <hwy/foreach_target.h>. A folder can have only one such file.
#pragma once

#include <array>

#include "src/base/cpu.hpp"

#define HWY_DISABLE_PCLMUL_AES
#define HWY_DISABLE_F16C
#define HWY_WANT_AVX3_DL
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)

// Whether the level that is being compiled has vectors.
#define CALZONE_HAS_VECTORS (HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128)

// The version of a function for a CpuLevel.
#define CALZONE_VECTOR_VERSION(level, function)                   \
  calzone::version_for<decltype(&HWY_STATIC_DISPATCH(function))>( \
      level,                                                      \
      {&HWY_STATIC_DISPATCH(function), HWY_CHOOSE_AVX2(function), HWY_CHOOSE_AVX3_DL(function)})

namespace calzone {

// A level has no version if the whole library is compiled for a higher one.
template <class Function>
Function version_for(CpuLevel level, std::array<Function, 3> versions) {
  const Function own = versions[static_cast<size_t>(level)];
  return own != nullptr ? own : versions[0];
}

}  // namespace calzone
