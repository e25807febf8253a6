// The commands extensions and longest.
#include <calzone_batch.h>

#include <array>
#include <deque>
#include <future>

#include "tools/calzone/client.hpp"
#include "tools/calzone/json.hpp"
#include "tools/calzone/patterns.hpp"

namespace calzone::tools {
namespace {

// What a cursor found for a pattern of a batch.
struct Finding {
  size_t pattern;
  std::string text;
  uint64_t count;
};

// The results for a range of patterns. Patterns before `end` succeeded. If the range stopped early,
// `status` is the error of pattern `end`.
struct Findings {
  std::vector<Finding> found;
  size_t end = 0;
  int status = CALZONE_OK;
};

// Adds findings for a cursor that has matched `length` bytes of the pattern. Returns a status.
using Examine = int (*)(const calzone_cursor* cursor, int side, std::string_view pattern,
                        size_t length, Findings& out);

int find_extensions(const calzone_cursor* cursor, int side, std::string_view pattern, size_t length,
                    Findings& out) {
  if (length < pattern.size()) return CALZONE_OK;
  std::array<uint64_t, 256> counts{};
  const int status = calzone_cursor_extensions(cursor, side, counts.data());
  for (size_t byte = 0; status == CALZONE_OK && byte < counts.size(); ++byte) {
    if (counts[byte] > 0)
      out.found.push_back({out.end, std::string(1, static_cast<char>(byte)), counts[byte]});
  }
  return status;
}

int find_longest(const calzone_cursor* cursor, int side, std::string_view pattern, size_t length,
                 Findings& out) {
  const size_t start = side == CALZONE_RIGHT ? 0 : pattern.size() - length;
  if (length > 0)
    out.found.push_back(
        {out.end, std::string(pattern.substr(start, length)), calzone_cursor_count(cursor)});
  return CALZONE_OK;
}

Findings examine_all(const Handle& index, int side, const PatternBatch& batch, Range patterns,
                     Examine examine) {
  Findings out = {{}, patterns.begin};
  for (; out.end < patterns.end; ++out.end) {
    calzone_cursor* cursor = nullptr;
    size_t length = 0;
    out.status = calzone_cursor_open(index.get(), &cursor);
    const std::unique_ptr<calzone_cursor, void (*)(calzone_cursor*)> owner(cursor,
                                                                           calzone_cursor_close);
    if (out.status == CALZONE_OK)
      out.status = calzone_cursor_extend(cursor, side, batch.starts[out.end],
                                         batch.lengths[out.end], &length);
    if (out.status == CALZONE_OK) out.status = examine(cursor, side, batch[out.end], length, out);
    if (out.status != CALZONE_OK) break;
  }
  return out;
}

void show(const SearchRequest& request, const char* key, std::string_view pattern,
          const Finding& finding) {
  if (request.json)
    return JsonLine()
        .text("pattern", pattern)
        .text(key, finding.text)
        .number("count", finding.count)
        .print();
  print(concat(request.patterns.is_file() ? escaped(pattern) + "\t" : "", escaped(finding.text),
               "\t", finding.count, "\n"));
}

// Keeps the `top` most frequent findings of each pattern, the most frequent first.
void keep_top(std::vector<Finding>& found, uint64_t top) {
  std::ranges::stable_sort(found, {},
                           [](const Finding& one) { return std::pair(one.pattern, ~one.count); });
  size_t pattern = SIZE_MAX;
  uint64_t rank = 0;
  std::erase_if(found, [&](const Finding& one) {
    rank = std::exchange(pattern, one.pattern) == one.pattern ? rank + 1 : 0;
    return rank >= top;
  });
}

int show_next_words(const SearchRequest& request) {
  const std::string options = concat("max=", request.top);
  const auto add = [](void* all, const uint8_t* word, size_t length, uint64_t count) -> int {
    static_cast<std::vector<Finding>*>(all)->push_back(
        {0, std::string(chars_of({word, length})), count});
    return CALZONE_GO_ON;
  };
  return with_index(request.index, [&](const Handle& index) {
    bool found = false;
    for_each_batch(index, request.patterns, [&](const PatternBatch& batch) {
      for (size_t at = 0; at < batch.size; ++at) {
        std::vector<Finding> words;
        batch.check_at(at, calzone_next_words(index.get(), batch.starts[at], batch.lengths[at],
                                              options.c_str(), add, &words));
        for (const Finding& word : words) show(request, "word", batch[at], word);
        found = found || !words.empty();
      }
    });
    return found ? 0 : kNegative;
  });
}

// A cursor is not thread-safe, so each thread opens its own cursors for its share of the patterns.
int run_cursors(const SearchRequest& request, const char* key, Examine examine) {
  constexpr uint64_t kPatternsAtOnce = 1024;
  const int side = request.right ? CALZONE_RIGHT : CALZONE_LEFT;
  return with_index(request.index, [&](const Handle& index) {
    // Open one cursor first, so that an index without cursors is not reported as a pattern's error.
    calzone_cursor* trial = nullptr;
    check(calzone_cursor_open(index.get(), &trial));
    calzone_cursor_close(trial);
    const unsigned threads = calzone_threads(index.get());
    bool found = false;
    for_each_batch(index, request.patterns, [&](const PatternBatch& batch) {
      const auto policy = threads > 1 && batch.size > kPatternsAtOnce
                              ? std::launch::async | std::launch::deferred
                              : std::launch::deferred;
      std::deque<std::future<Findings>> running;
      for (uint64_t next = 0; next < batch.size || !running.empty(); running.pop_front()) {
        for (; next < batch.size && running.size() < threads; next += kPatternsAtOnce) {
          const Range some = {next, std::min(next + kPatternsAtOnce, batch.size)};
          running.push_back(std::async(
              policy, [&, some] { return examine_all(index, side, batch, some, examine); }));
        }
        Findings findings = running.front().get();
        if (request.top != UINT64_MAX) keep_top(findings.found, request.top);
        for (const Finding& finding : findings.found)
          show(request, key, batch[finding.pattern], finding);
        found = found || !findings.found.empty();
        if (findings.status == CALZONE_OK) continue;
        // Error messages are per thread, so this thread repeats the failed call to get the message.
        examine_all(index, side, batch, {findings.end, findings.end + 1}, examine);
        batch.check_at(findings.end, findings.status);
      }
    });
    return found ? 0 : kNegative;
  });
}

}  // namespace

int extensions_command(const SearchRequest& request) {
  return request.next_words ? show_next_words(request)
                            : run_cursors(request, "byte", find_extensions);
}

int longest_command(const SearchRequest& request) {
  return run_cursors(request, "text", find_longest);
}

}  // namespace calzone::tools
