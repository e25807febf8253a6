// count, locate, display and extract.
#include <unistd.h>

#include "src/base/options.hpp"
#include "tools/calzone/client.hpp"
#include "tools/calzone/patterns.hpp"

namespace calzone::tools {
namespace {

constexpr uint64_t kBytesAtOnce = uint64_t{1} << 20;

using ShowHits = std::function<void(const Handle& index, std::string_view label, uint64_t length,
                                    std::span<const uint64_t> positions)>;

// With a file of patterns, each line of output starts with its pattern.
int for_each_pattern(const SearchRequest& request, const ShowHits& show) {
  return with_index(request.index, [&](const Handle& index) {
    bool found = false;
    for (const std::string& pattern : read_patterns(request.patterns)) {
      const std::vector<uint64_t> positions = locate_sorted(index, pattern, request.most);
      show(index, request.patterns.file ? escaped(pattern) + "\t" : "", pattern.size(), positions);
      found = found || !positions.empty();
    }
    return found ? 0 : kNegative;
  });
}

// The bytes at the end of `text` that begin a UTF-8 character without finishing it.
size_t unfinished_tail(std::string_view text) {
  for (size_t size = 1; size <= std::min<size_t>(3, text.size()); ++size) {
    const std::string_view tail = text.substr(text.size() - size);
    if (static_cast<uint8_t>(tail[0]) >= 0xC0) return utf8_length(tail) == 0 ? size : 0;
  }
  return 0;
}

int print_stretch(const Handle& index, const ExtractRequest& request) {
  const uint64_t length = calzone_length(index.get());
  if (request.from > request.to || request.from >= length) {
    extract_all(index, {});  // an index that only counts still says so
    tell(request.from > request.to
             ? "calzone: nothing to extract: FROM is past TO"
             : concat("calzone: nothing to extract: the text has ", length, " bytes"));
    return 0;
  }
  // Each piece may walk a whole sample rate before its first byte.
  const OptionSpec specs[] = {number_option("samplerate")};
  const uint64_t at_once =
      std::max(kBytesAtOnce, Options(calzone_options(index.get()), specs).number("samplerate", 0));
  const bool terminal = isatty(STDOUT_FILENO) != 0;
  Range rest = {request.from, std::min(request.to, length - 1) + 1};
  while (!rest.empty()) {
    const Range piece = {rest.begin, rest.begin + std::min(rest.size(), at_once)};
    std::string bytes = extract_all(index, {&piece, 1});
    if (terminal && piece.end < rest.end) bytes.resize(bytes.size() - unfinished_tail(bytes));
    rest.begin += bytes.size();
    print(terminal ? escaped(bytes, "\n\t\\") : bytes);
    if (terminal && rest.empty() && !bytes.ends_with('\n')) print("\n");
  }
  return 0;
}

}  // namespace

int count_command(const SearchRequest& request) {
  return with_index(request.index, [&](const Handle& index) {
    for (const uint64_t count : count_all(index, read_patterns(request.patterns)))
      print(concat(count, "\n"));
    return 0;
  });
}

int locate_command(const SearchRequest& request) {
  return for_each_pattern(request,
                          [](const Handle&, std::string_view label, uint64_t, auto positions) {
                            for (const uint64_t position : positions)
                              print(concat(label, position, "\n"));
                          });
}

int display_command(const SearchRequest& request) {
  return for_each_pattern(request, [&](const Handle& index, std::string_view label, uint64_t length,
                                       std::span<const uint64_t> positions) {
    const uint64_t text_length = calzone_length(index.get());
    while (!positions.empty()) {
      std::vector<Range> ranges;
      for (uint64_t size = 0; size < kBytesAtOnce && ranges.size() < positions.size();) {
        const uint64_t position = positions[ranges.size()];
        if (position + length > text_length) fail_damaged();
        ranges.push_back(widened({position, position + length}, request.context, text_length));
        size += ranges.back().size();
      }
      const std::string bytes = extract_all(index, ranges);
      std::string_view rest = bytes;
      for (const Range range : ranges) {
        print(concat(label, positions.front(), "\t", escaped(rest.substr(0, range.size())), "\n"));
        rest.remove_prefix(range.size());
        positions = positions.subspan(1);
      }
    }
  });
}

int extract_command(const ExtractRequest& request) {
  return with_index(request.index,
                    [&](const Handle& index) { return print_stretch(index, request); });
}

}  // namespace calzone::tools
