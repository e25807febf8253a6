// Calls into a shared library of Calzone, which may be that of any commit.
#pragma once

#include <calzone.h>

#include "tools/bench/subject.hpp"

namespace calzone::bench {

// A process loads one library, before it makes a subject.
void load_library(const std::string& path);

// Throws CALZONE_ERROR_UNSUPPORTED if the library is too old to have the function.
void* find_function(const char* name);

// The loaded library's function of this name. Only a macro can take both its type and its spelling.
#define LOADED(name)                                                                      \
  ([] {                                                                                   \
    static const auto loaded = reinterpret_cast<decltype(&::name)>(find_function(#name)); \
    return loaded;                                                                        \
  }())

// Throws the loaded library's message unless `status` is success.
inline void require(int status) {
  if (status != CALZONE_OK)
    fail(static_cast<calzone_error>(status), LOADED(calzone_error_message)());
}

// Answers work.query, which is one of the names in queries.cpp.
void run_query(calzone_index* index, const Work& work, Outcome& outcome);

}  // namespace calzone::bench
