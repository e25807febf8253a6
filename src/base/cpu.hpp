// Choosing code for the processor at run time.
//
// The whole library is compiled for the baseline instruction set. `with_cpu` inlines a hot loop
// into a function that is compiled for a later instruction set. Each loop is therefore written
// once, and no shared function contains an instruction that the baseline lacks.
#pragma once

#include <string_view>
#include <vector>

namespace calzone {

enum class CpuLevel {
  kPortable,
  kAvx2,  // with POPCNT, BMI1, BMI2 and FMA
  // With the extensions of Ice Lake and Zen 4. Only explicit vector code uses them.
  kAvx512,
};

// Returns the names of the levels that this processor supports, lowest first.
std::vector<std::string_view> cpu_level_names();

// Returns the level set by CALZONE_CPU, or else the highest level that this processor supports.
CpuLevel chosen_cpu_level();

// With a sanitizer's checks, so much inlining takes minutes to compile and checks nothing more.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define CALZONE_INLINE_ALL
#elif defined(__clang__)
#define CALZONE_INLINE_ALL gnu::flatten
#else
// GCC does not flatten the clones that it makes of a function with internal linkage.
#define CALZONE_INLINE_ALL gnu::flatten, gnu::noclone
#endif

template <class Loop>
[[gnu::noinline, CALZONE_INLINE_ALL]] auto run_portable(const Loop& loop) {
  return loop();
}

#ifdef __x86_64__
template <class Loop>
[[gnu::target("avx2,bmi,bmi2,popcnt"), CALZONE_INLINE_ALL]] auto run_avx2(const Loop& loop) {
  return loop();
}
#endif

template <class Loop>
auto with_cpu([[maybe_unused]] CpuLevel level, const Loop& loop) {
#ifdef __x86_64__
  if (level >= CpuLevel::kAvx2) return run_avx2(loop);
#endif
  return run_portable(loop);
}

}  // namespace calzone
