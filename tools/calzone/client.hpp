// The queries of calzone.h with C++ containers.
#pragma once

#include <exception>
#include <span>
#include <string>
#include <vector>

#include "src/base/range.hpp"
#include "tools/calzone/commands.hpp"
#include "tools/common/handle.hpp"

namespace calzone::tools {

Handle open_index(const IndexFile& file);

// Opens the index for a query, and gives the query's exit status.
int with_index(const IndexFile& file, const std::function<int(const Handle&)>& query);

// Up to `most` positions, ascending.
std::vector<uint64_t> locate_sorted(const Handle& index, std::string_view pattern, uint64_t most);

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
// Those that are not removed.
std::vector<Document> documents_of(const Handle& index);

// Runs call(callback, context), where the callback hands each item to `take`, which may throw.
template <class Item, class Take, class Call>
void with_callback(Take take, Call call) {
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
  check(status);
}

}  // namespace calzone::tools
