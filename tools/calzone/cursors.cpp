// The commands extensions and longest.
#include "tools/calzone/client.hpp"
#include "tools/calzone/json.hpp"
#include "tools/calzone/patterns.hpp"

namespace calzone::tools {
namespace {

constexpr Argument kRight = {
    "--right", "",
    "Extend by bytes to the right instead of the left; the index must be built "
    "with the option bidirectional"};
constexpr Argument kMostFrequent = {"--top", "N", "Print only the N most frequent bytes or words",
                                    "max"};

// `goal` is for the option find of calzone_extend_many, and `key` names the result in JSON.
int extend(const Request& request, const char* goal, const char* key) {
  const std::string options = concat("find=", goal, request.options({{kRight, kMostFrequent}}));
  const bool as_json = request.flag("--json");
  return with_index(request, [&](const Handle& index) {
    int status = kNegative;
    for_each_batch(index, request, [&](const PatternBatch& batch) {
      batch.search(calzone_extend_many, index, options, [&](const calzone_extension* one) {
        status = 0;
        const std::string_view pattern = batch[one->pattern];
        const std::string_view text = chars_of({one->bytes, one->length});
        as_json ? JsonLine()
                      .text("pattern", pattern)
                      .text(key, text)
                      .number("count", one->count)
                      .print()
                : print(concat(batch.path != nullptr ? escaped(pattern) + "\t" : "", escaped(text),
                               "\t", one->count, "\n"));
      });
    });
    return status;
  });
}

int extensions_command(const Request& request) {
  return request.flag("--words") ? extend(request, "words", "word")
                                 : extend(request, "bytes", "byte");
}

int longest_command(const Request& request) { return extend(request, "longest", "text"); }

}  // namespace

Commands cursor_commands() {
  constexpr Argument kWords = {"--words", "",
                               "Print the words that follow the pattern, instead of bytes"};
  return {{"extensions",
           "Print each byte that precedes a pattern, with its count",
           extensions_command,
           {kIndexFile, kPatterns, {kWords, kMostFrequent, kRight}}},
          {"longest",
           "Print the longest suffix of a pattern that occurs, with its count",
           longest_command,
           {kIndexFile, kPatterns, {kRight}}}};
}

}  // namespace calzone::tools
