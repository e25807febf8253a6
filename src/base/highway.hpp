// Settings for Highway, which compiles one source of vector code for each processor level. A file
// includes this before <hwy/foreach_target.h>. A folder can have only one such file.
#pragma once

#include "src/base/cpu.hpp"

#define HWY_DISABLE_PCLMUL_AES
#define HWY_DISABLE_F16C
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)

// The version of a function for a CpuLevel.
#ifdef __x86_64__
#define CALZONE_VECTOR_VERSION(level, function) \
  ((level) == CpuLevel::kAvx2 ? N_AVX2::function : HWY_STATIC_DISPATCH(function))
#else
#define CALZONE_VECTOR_VERSION(level, function) \
  (static_cast<void>(level), HWY_STATIC_DISPATCH(function))
#endif
