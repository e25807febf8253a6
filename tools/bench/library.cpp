#include "tools/bench/library.hpp"

#include <dlfcn.h>

#include "src/base/error.hpp"

namespace calzone::bench {

Library Library::load(const std::string& path) {
  void* const loaded = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (loaded == nullptr) fail(CALZONE_ERROR_IO, dlerror());
  const auto find = [&]<class Call>(Call*& call, const char* name) {
    call = reinterpret_cast<Call*>(dlsym(loaded, name));
    if (call == nullptr) fail(CALZONE_ERROR_IO, in_quotes(path), " has no ", name);
  };
  Library library;
  find(library.build, "build_index");
  find(library.count, "count");
  find(library.locate, "locate");
  find(library.count_batch, "calzone_count_batch");
  find(library.extract, "calzone_extract");
  find(library.locate_regex, "calzone_locate_regex");
  find(library.grep, "calzone_grep");
  find(library.locate_approximate, "calzone_locate_approximate");
  find(library.cursor_open, "calzone_cursor_open");
  find(library.cursor_extend, "calzone_cursor_extend");
  find(library.cursor_close, "calzone_cursor_close");
  find(library.open, "calzone_open");
  find(library.save, "calzone_save");
  find(library.close, "calzone_close");
  find(library.size, "calzone_size");
  find(library.file_size, "calzone_file_size");
  find(library.error_message, "calzone_error_message");
  return library;
}

void Library::check(int status) const {
  if (status != CALZONE_OK) fail(static_cast<calzone_error>(status), error_message());
}

}  // namespace calzone::bench
