// The calls of a Calzone library that the benchmark makes: by default, of the one that is linked.
#pragma once

#include <calzone.h>
#include <interface.h>

#include <string>

namespace calzone::bench {

struct Library {
  decltype(&::build_index) build = ::build_index;
  decltype(&::count) count = ::count;
  decltype(&::locate) locate = ::locate;
  decltype(&calzone_count_batch) count_batch = calzone_count_batch;
  decltype(&calzone_extract) extract = calzone_extract;
  decltype(&calzone_locate_regex) locate_regex = calzone_locate_regex;
  decltype(&calzone_grep) grep = calzone_grep;
  decltype(&calzone_locate_approximate) locate_approximate = calzone_locate_approximate;
  decltype(&calzone_cursor_open) cursor_open = calzone_cursor_open;
  decltype(&calzone_cursor_extend) cursor_extend = calzone_cursor_extend;
  decltype(&calzone_cursor_close) cursor_close = calzone_cursor_close;
  decltype(&calzone_open) open = calzone_open;
  decltype(&calzone_save) save = calzone_save;
  decltype(&calzone_close) close = calzone_close;
  decltype(&calzone_size) size = calzone_size;
  decltype(&calzone_file_size) file_size = calzone_file_size;
  decltype(&calzone_error_message) error_message = calzone_error_message;

  // Of a shared library, which stays loaded.
  static Library load(const std::string& path);

  // Throws this library's message unless `status` is success.
  void check(int status) const;
};

}  // namespace calzone::bench
