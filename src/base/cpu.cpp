#include "src/base/cpu.hpp"

#include <algorithm>
#include <cstdlib>

#include "src/base/error.hpp"

namespace calzone {

std::vector<std::string_view> cpu_level_names() {
  std::vector<std::string_view> names = {"portable"};
#ifdef __x86_64__
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") ||
      !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("popcnt") ||
      !__builtin_cpu_supports("fma"))
    return names;
  names.emplace_back("avx2");
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
      __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2") &&
      __builtin_cpu_supports("avx512vnni") && __builtin_cpu_supports("avx512bitalg") &&
      __builtin_cpu_supports("avx512vpopcntdq"))
    names.emplace_back("avx512");
#endif
  return names;
}

CpuLevel chosen_cpu_level() {
  const auto names = cpu_level_names();
  const char* const forced = std::getenv("CALZONE_CPU");
  if (forced == nullptr || *forced == '\0') return static_cast<CpuLevel>(names.size() - 1);
  const auto found = std::find(names.begin(), names.end(), forced);
  if (found == names.end()) {
    fail(CALZONE_ERROR_OPTION, "CALZONE_CPU is ", in_quotes(forced),
         ", but this processor supports only:  ", join(names, ", "));
  }
  return static_cast<CpuLevel>(found - names.begin());
}

}  // namespace calzone
