// C++ wrappers for the queries of calzone.h.
#pragma once

#include <calzone_genome.h>
#include <calzone_sources.h>

#include <exception>
#include <span>
#include <string>
#include <vector>

#include "src/base/range.hpp"
#include "tools/calzone/flags.hpp"
#include "tools/common/handle.hpp"

namespace calzone::tools {

// Sets show_warning as the callback for warnings. It prints each distinct message once.
void show_warnings_of(const Request& request);
void show_warning(void* context, const char* message);

Handle open_index(const std::string& path, const std::string& options);

// Opens the request's index, runs the query, and returns the query's exit status.
int with_index(const Request& request, const std::function<int(const Handle&)>& query);

// Returns the bytes of the ranges, concatenated.
std::string extract_all(const Handle& index, std::span<const Range> ranges);
// Prints the bytes of the ranges, one piece at a time. On a terminal, control bytes are escaped.
void print_text(const Handle& index, std::span<const Range> ranges);

// An index of a single text is treated as one document that has no name and is not listed.
struct Document {
  uint64_t number = 0;
  Range positions;
  bool is_listed = false;
  std::string_view name = {};
  bool has_zero_byte = false;
  bool is_removed = false;
};

Document document_of(const Handle& index, uint64_t number);
Document document_at(const Handle& index, uint64_t position);
// Calls visit(document) for each document that is not removed.
void for_each_document(const Handle& index, const std::function<void(const Document&)>& visit);
// Returns the numbers of the documents that the names refer to, in the order of the names. It obeys
// --number and --source. `options` are for calzone_find_documents.
std::vector<uint64_t> documents_named(const calzone_index* index, const Request& request,
                                      const std::vector<std::string>& names, const char* options);

// `options` are for calzone_select_documents.
std::vector<uint64_t> selected_documents(const Handle& index, const std::string& options);

// For with_callback: prints the text of a calzone_on_text.
inline void print_piece(const char* text, size_t length) { print({text, length}); }

// Returns the document's note with that key, or the empty string.
std::string_view note_of(const Handle& index, uint64_t document, const char* key);
std::string_view index_note(const Handle& index, const char* key);

// The result's strings are valid until the next call.
calzone_source source_of(const Handle& index, uint64_t document);

// Runs call(callback, context) with a callback that passes its arguments to `take`. That returns a
// calzone_answer, or nothing to go on. An exception from `take` stops the call and is rethrown.
// Returns the call's status.
template <class Take, class Call>
[[nodiscard]] int with_callback(Take take, Call call) {
  std::pair<Take&, std::exception_ptr> context = {take, nullptr};
  const int status = call(
      [](void* own, auto... arguments) -> int {
        auto& [function, failure] = *static_cast<std::pair<Take&, std::exception_ptr>*>(own);
        try {
          if constexpr (std::is_void_v<decltype(function(arguments...))>) {
            function(arguments...);
            return CALZONE_GO_ON;
          } else {
            return function(arguments...);
          }
        } catch (...) {
          failure = std::current_exception();
          return CALZONE_STOP;
        }
      },
      &context);
  if (context.second) std::rethrow_exception(context.second);
  return status;
}

// The same for a function whose last parameters are a callback and its context. It throws unless
// the function succeeds.
template <class Take, class Function, class... Values>
void receive_from(Take take, Function function, Values... values) {
  check(with_callback(
      take, [&](auto receive, void* context) { return function(values..., receive, context); }));
}

}  // namespace calzone::tools
