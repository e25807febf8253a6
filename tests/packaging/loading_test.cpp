#include <dlfcn.h>

#include "src/engine/backend.hpp"
#include "tests/support/indexes.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

TEST(all_backends_load_into_one_process) {
  std::vector<void*> libraries;
  for (const Backend* backend : linked_backends()) {
    libraries.push_back(dlopen(in_build(concat("lib/libcalzone_", backend->name, ".so")).c_str(),
                               RTLD_NOW | RTLD_LOCAL));
    EXPECT(libraries.back() != nullptr);
  }
  for (size_t which = 0; which < libraries.size(); ++which) {
    const auto function = [&]<class Call>(Call*, const char* name) {
      return reinterpret_cast<Call*>(dlsym(libraries[which], name));
    };
    void* index = nullptr;
    ulong found = 0;
    EXPECT_EQ(function(build_index, "build_index")(classic("banana"), 6, nullptr, &index), 0);
    EXPECT_EQ(std::string(
                  function(calzone_backend, "calzone_backend")(static_cast<calzone_index*>(index))),
              linked_backends()[which]->name);
    EXPECT(function(count, "count")(index, classic("ana"), 3, &found) == 0 && found == 2);
    EXPECT_EQ(function(free_index, "free_index")(index), 0);
  }
}

}  // namespace
}  // namespace calzone::test
