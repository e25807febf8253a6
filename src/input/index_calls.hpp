// C++ wrappers for the calls of the index library, which the input library uses only through its
// public headers.
#pragma once

#include <calzone_writer.h>

#include "src/input/inputs.hpp"

namespace calzone {

// Throws the index library's error unless `status` is success.
void check_status(int status);

std::string_view index_note(const calzone_index* index, const char* key);
void set_index_note(calzone_writer* writer, const char* key, std::string_view value);

// A copy of a calzone_source.
struct IndexedSource {
  std::string path;
  std::string root;
  std::string place;
  std::string real_place;
  std::string format;
  std::string stamp;
  int names;
  bool is_followed;
  uint64_t documents;
};

// `options` are those of calzone_list_sources.
std::vector<IndexedSource> indexed_sources(const calzone_index* index, const std::string& options);

Receiver receiver_for(calzone_writer* writer, bool is_followed);

}  // namespace calzone
