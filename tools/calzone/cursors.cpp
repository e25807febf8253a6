// extensions and longest.
#include <array>

#include "tools/calzone/client.hpp"
#include "tools/calzone/json.hpp"
#include "tools/calzone/patterns.hpp"

namespace calzone::tools {
namespace {

// At as much of a pattern as occurs, from the end opposite `side`.
class Cursor {
 public:
  Cursor(const Handle& index, int side, const PatternBatch& batch, size_t which) {
    calzone_cursor* opened = nullptr;
    check(calzone_cursor_open(index.get(), &opened));
    cursor_.reset(opened);
    batch.check_at(which, calzone_cursor_extend(opened, side, batch.starts[which],
                                                batch.lengths[which], &length_));
  }

  const calzone_cursor* get() const { return cursor_.get(); }
  size_t length() const { return length_; }

 private:
  std::unique_ptr<calzone_cursor, void (*)(calzone_cursor*)> cursor_{nullptr, calzone_cursor_close};
  size_t length_ = 0;
};

// `show` gives whether it found anything.
template <class Show>
int for_each_cursor(const SearchRequest& request, Show show) {
  return with_index(request.index, [&](const Handle& index) {
    const int side = request.right ? CALZONE_RIGHT : CALZONE_LEFT;
    bool found = false;
    for_each_batch(index, request.patterns, [&](const PatternBatch& batch) {
      for (size_t which = 0; which < batch.size; ++which) {
        const std::string_view pattern = batch[which];
        const auto print_line = [&](const char* key, std::string_view text, uint64_t count) {
          if (request.json)
            return JsonLine()
                .text("pattern", pattern)
                .text(key, text)
                .number("count", count)
                .print();
          print(concat(request.patterns.file ? escaped(pattern) + "\t" : "", escaped(text), "\t",
                       count, "\n"));
        };
        found = show(Cursor(index, side, batch, which), side, pattern, print_line) || found;
      }
    });
    return found ? 0 : kNegative;
  });
}

}  // namespace

int extensions_command(const SearchRequest& request) {
  return for_each_cursor(
      request, [](const Cursor& cursor, int side, std::string_view pattern, auto print_line) {
        std::array<uint64_t, 256> counts{};
        if (cursor.length() == pattern.size())
          check(calzone_cursor_extensions(cursor.get(), side, counts.data()));
        bool found = false;
        for (size_t byte = 0; byte < counts.size(); ++byte) {
          if (counts[byte] > 0)
            print_line("byte", std::string(1, static_cast<char>(byte)), counts[byte]);
          found = found || counts[byte] > 0;
        }
        return found;
      });
}

int longest_command(const SearchRequest& request) {
  return for_each_cursor(request, [](const Cursor& cursor, int side, std::string_view pattern,
                                     auto print_line) {
    if (cursor.length() == 0) return false;
    const size_t start = side == CALZONE_RIGHT ? 0 : pattern.size() - cursor.length();
    print_line("text", pattern.substr(start, cursor.length()), calzone_cursor_count(cursor.get()));
    return true;
  });
}

}  // namespace calzone::tools
