#include "tests/support/budgets.hpp"

#include <malloc.h>

#include <fstream>

#include "src/engine/backend.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {

const std::vector<std::string>& streaming_modes() {
  static const std::vector<std::string> all = [] {
    std::vector<std::string> options;
    for (const Backend* backend : linked_backends()) {
      if (!backend->streams({})) continue;
      for (const std::string& mode : mode_names(*backend)) options.push_back("index=" + mode);
    }
    return options;
  }();
  return all;
}

Handle build_file(const std::string& path, const std::string& options) {
  return tools::make_handle([&](calzone_index** index) {
    return calzone_build_file(path.c_str(), options.c_str(), nullptr, nullptr, index);
  });
}

uint64_t budget_in(std::string_view message) {
  EXPECT_HAS(message, "memory=");
  message.remove_prefix(message.find("memory=") + std::strlen("memory="));
  return parse_size(message.substr(0, message.find('`'))).value_or(0);
}

uint64_t least_budget(const std::string& path, const std::string& options) {
  return budget_in(error_of([&] { build_file(path, options + " memory=1"); }));
}

uint64_t process_status(std::string_view key) {
  const std::string status = read_file("/proc/self/status");
  return kKiB * std::stoull(status.substr(status.find(key) + key.size()));
}

uint64_t peak_growth(const std::function<void()>& call) {
  malloc_trim(0);
  EXPECT(std::ofstream("/proc/self/clear_refs") << "5" << std::flush);  // resets the peak
  const uint64_t before = process_status("VmRSS:");
  call();
  return process_status("VmHWM:") - before;
}

}  // namespace calzone::test
