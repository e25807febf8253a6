// What both C interfaces do at the boundary: check pointers, and let no exception out.
#pragma once

#include <calzone.h>

#include <string_view>

#include "src/api/index.hpp"
#include "src/base/error.hpp"

namespace calzone {

// Inside a catch block: keeps the exception's message for this thread, and gives its number.
int record_exception() noexcept;

// This thread's last message if it was for `code`, else what the code means in general.
const char* error_message(int code) noexcept;
const char* last_error_message() noexcept;

template <class Call>
int guarded(Call call) noexcept {
  try {
    call();
    return CALZONE_OK;
  } catch (...) {
    return record_exception();
  }
}

template <class T>
T* required(T* pointer, const char* name) {
  if (pointer == nullptr) fail(CALZONE_ERROR_ARGUMENT, name, " is NULL");
  return pointer;
}

// Results are cleared before anything can fail.
template <class... T>
void clear_results(T*... results) noexcept {
  ((results != nullptr ? void(*results = T{}) : void()), ...);
}

inline const Index& index_of(const void* handle) {
  return *static_cast<const Index*>(required(handle, "index"));
}

inline std::string_view or_empty(const char* text) { return text == nullptr ? "" : text; }

}  // namespace calzone
