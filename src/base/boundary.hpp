// Helpers for the C interfaces. They check pointers and convert exceptions to error numbers.
#pragma once

#include <calzone.h>

#include <cstring>
#include <span>
#include <string_view>
#include <vector>

#include "src/base/error.hpp"

namespace calzone {

// Call this inside a catch block. It stores the exception's message for this thread, and returns
// its error number.
int record_exception() noexcept;

// Returns this thread's last message if that was for `code`, and otherwise a general description of
// the code.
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

[[noreturn, gnu::noinline, gnu::cold]] inline void fail_null(const char* name) {
  fail(CALZONE_ERROR_ARGUMENT, name, " is NULL");
}

template <class T>
T* required(T* pointer, const char* name) {
  if (pointer == nullptr) fail_null(name);
  return pointer;
}

// Results are cleared before anything can fail.
template <class... T>
void clear_results(T*... results) noexcept {
  ((results != nullptr ? void(*results = T{}) : void()), ...);
}

// Views a caller's array. The pointer may be null if the array is empty.
template <class T>
std::span<T> span_of(T* values, size_t number, const char* name) {
  return {number == 0 ? values : required(values, name), number};
}

inline std::string_view name_from(const char* name, size_t length) {
  return length == 0 ? "" : std::string_view(required(name, "name"), length);
}

inline std::vector<std::string> strings_of(const char* const* strings, size_t number,
                                           const char* name) {
  std::vector<std::string> all;
  for (const char* one : span_of(strings, number, name)) all.emplace_back(required(one, name));
  return all;
}

// A struct that can grow starts with its `size`, and gains members only at its end. A program that
// was compiled earlier passes a shorter struct. `least` is the size that it had in its first
// release. The members that the caller lacks read as zero, and are not written.
template <class Struct>
Struct read_struct(const Struct* given, const char* name, size_t least = sizeof(Struct)) {
  if (required(given, name)->size < least)
    fail(CALZONE_ERROR_ARGUMENT, name, "->size is too small");
  Struct whole{};
  std::memcpy(&whole, given, std::min(given->size, sizeof whole));
  return whole;
}

template <class Struct>
void write_struct(Struct* out, Struct value) {
  value.size = std::min(out->size, sizeof value);
  std::memcpy(out, &value, value.size);
}

inline std::string_view or_empty(const char* text) { return text == nullptr ? "" : text; }

}  // namespace calzone
