// For explicit AVX-512 code. Call a function with the attribute CALZONE_WIDE only at
// CpuLevel::kAvx512.
#pragma once

#include "src/base/cpu.hpp"

#ifdef __x86_64__
// GCC 12 warns about the undefined vectors in its own intrinsics.
#ifndef __clang__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#ifndef __clang__
#pragma GCC diagnostic pop
#endif

#define CALZONE_WIDE \
  gnu::target("avx512f,avx512vl,avx512bw,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi,bmi2,popcnt")
#endif
