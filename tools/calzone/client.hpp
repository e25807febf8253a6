// C++ wrappers for the queries of calzone.h.
#pragma once

#include <calzone_genome.h>
#include <calzone_sources.h>

#include <exception>
#include <span>
#include <string>
#include <vector>

#include "src/base/range.hpp"
#include "tools/calzone/arguments.hpp"
#include "tools/calzone/commands.hpp"
#include "tools/common/handle.hpp"

namespace calzone::tools {

// These functions format one library option, with a leading space. They return the empty string for
// a value that was not given.
inline std::string option_with(const char* name, const std::optional<std::string>& value) {
  return value ? concat(" ", name, "=", quoted_option(*value)) : "";
}
inline std::string option_with(const char* name, const std::vector<std::string>& values) {
  std::string options;
  for (const std::string& value : values) options += option_with(name, value);
  return options;
}
inline std::string number_option(const char* name, std::optional<uint64_t> value) {
  return value ? concat(" ", name, "=", *value) : "";
}
inline std::string flag_option(const char* name, std::optional<bool> value) {
  return value ? concat(" ", name, *value ? "=1" : "=0") : "";
}

// Sets show_warning as the callback for warnings. It prints each distinct message once.
void show_warnings_of(const Program& program);
void show_warning(void* context, const char* message);

// Installs a handler for SIGBUS, which is raised by reading a page that a mapped file has lost. The
// handler prints a message and exits with kTrouble.
void report_lost_pages(const std::string& path);

Handle open_index(const IndexFile& file);

// Opens the index, runs the query, and returns the query's exit status.
int with_index(const IndexFile& file, const std::function<int(const Handle&)>& query);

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
// Returns the numbers of the documents that the names refer to, in the order of the names.
// `options` are for calzone_find_documents.
std::vector<uint64_t> documents_named(const calzone_index* index, const NameRequest& request,
                                      const char* options);

// `options` are for calzone_select_documents.
std::vector<uint64_t> selected_documents(const Handle& index, const std::string& options);

// Runs call(callback, context) with a calzone_on_text callback that prints the text. Returns the
// call's status.
int with_printing(const std::function<int(calzone_on_text, void*)>& call);

// Returns the document's note with that key, or the empty string.
std::string_view note_of(const Handle& index, uint64_t document, const char* key);
std::string_view index_note(const Handle& index, const char* key);

// The result's strings are valid until the next call.
calzone_source source_of(const Handle& index, uint64_t document);
// `options` are for calzone_list_sources.
void for_each_source(const Handle& index, const std::string& options,
                     const std::function<void(const calzone_source&)>& visit);

// Runs call(callback, context) with a callback that passes each item to `take`. An exception from
// `take` stops the call and is rethrown. Returns the call's status.
template <class Item, class Take, class Call>
[[nodiscard]] int with_callback(Take take, Call call) {
  struct Context {
    Take& take;
    std::exception_ptr failure;
  } context = {take, nullptr};
  const int status = call(
      +[](void* own, const Item* item) -> int {
        auto& [function, failure] = *static_cast<Context*>(own);
        try {
          return function(*item);
        } catch (...) {
          failure = std::current_exception();
          return CALZONE_STOP;
        }
      },
      &context);
  if (context.failure) std::rethrow_exception(context.failure);
  return status;
}

}  // namespace calzone::tools
