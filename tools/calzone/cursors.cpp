// The commands extensions and longest.
#include "tools/calzone/client.hpp"
#include "tools/calzone/json.hpp"
#include "tools/calzone/patterns.hpp"

namespace calzone::tools {
namespace {

void show(const SearchRequest& request, const char* key, std::string_view pattern,
          const calzone_extension& found) {
  const std::string_view text = chars_of({found.bytes, found.length});
  if (request.json)
    return JsonLine().text("pattern", pattern).text(key, text).number("count", found.count).print();
  print(concat(request.patterns.is_file() ? escaped(pattern) + "\t" : "", escaped(text), "\t",
               found.count, "\n"));
}

// `goal` is for the option find of calzone_extend_many, and `key` names the result in JSON.
int extend(const SearchRequest& request, const char* goal, const char* key) {
  const std::string options =
      concat("find=", goal, " max=", request.top, request.right ? " right" : "");
  return with_index(request.index, [&](const Handle& index) {
    bool found = false;
    const auto answer = [&](const PatternBatch& batch) {
      size_t done = 0;
      const int status = with_callback<calzone_extension>(
          [&](const calzone_extension& one) {
            found = true;
            show(request, key, batch[one.pattern], one);
            return CALZONE_GO_ON;
          },
          [&](auto receive, void* context) {
            return calzone_extend_many(index.get(), batch.starts, batch.lengths, batch.size,
                                       options.c_str(), receive, context, &done);
          });
      batch.check_at(done, status);
    };
    answer({});  // so that an index without cursors is not reported as a pattern's error
    for_each_batch(index, request.patterns, answer);
    return found ? 0 : kNegative;
  });
}

}  // namespace

int extensions_command(const SearchRequest& request) {
  return request.next_words ? extend(request, "words", "word") : extend(request, "bytes", "byte");
}

int longest_command(const SearchRequest& request) { return extend(request, "longest", "text"); }

}  // namespace calzone::tools
