// The queries of calzone.h with C++ containers.
#pragma once

#include <calzone_genome.h>

#include <exception>
#include <span>
#include <string>
#include <vector>

#include "tools/calzone/commands.hpp"
#include "tools/common/handle.hpp"
#include "util/range.hpp"

namespace calzone::tools {

// Options for the library, each after a space. They are empty for a value that was not given.
inline std::string option_with(const char* name, const std::optional<std::string>& value) {
  return value ? concat(" ", name, "=", quoted_option(*value)) : "";
}
inline std::string number_option(const char* name, std::optional<uint64_t> value) {
  return value ? concat(" ", name, "=", *value) : "";
}
inline std::string flag_option(const char* name, std::optional<bool> value) {
  return value ? concat(" ", name, *value ? "=1" : "=0") : "";
}

// A calzone_on_warning. It shows each message once.
void show_warning(void* context, const char* message);

// Reading a page that a mapped file no longer has raises SIGBUS. After this call, that gives a
// message and the status for trouble.
void report_lost_pages(const std::string& path);

Handle open_index(const IndexFile& file);

// Opens the index for a query, and gives the query's exit status. The index's checksums are
// verified wherever that is cheap beside the query.
int with_index(const IndexFile& file, const std::function<int(const Handle&)>& query);

// The bytes of the ranges, end to end.
std::string extract_all(const Handle& index, std::span<const Range> ranges);
// The same to standard output, a piece at a time, and made safe if that is a terminal.
void print_text(const Handle& index, std::span<const Range> ranges);

// A single text is one document, with no name.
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
// Calls visit(document) for those that are not removed.
void for_each_document(const Handle& index, const std::function<void(const Document&)>& visit);
// The numbers of those that each name means, in turn. `options` are for calzone_find_documents.
std::vector<uint64_t> documents_named(const calzone_index* index, const NameRequest& request,
                                      const char* options);

// `options` are for calzone_select_documents.
std::vector<uint64_t> selected_documents(const Handle& index, const std::string& options);

// Runs call(callback, context), where the callback is a calzone_on_text that prints. Gives the
// call's status.
int with_printing(const std::function<int(calzone_on_text, void*)>& call);

// Empty if the document has none.
std::string_view note_of(const Handle& index, uint64_t document, const char* key);

// Runs call(callback, context), where the callback hands each item to `take`, which may throw.
// Gives the call's status.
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
