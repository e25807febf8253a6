#include "tools/calzone/client.hpp"

#include <unistd.h>

#include <algorithm>
#include <utility>

#include "src/base/options.hpp"

namespace calzone::tools {
namespace {

// The bytes at the end of `text` that begin a UTF-8 character without finishing it.
size_t unfinished_tail(std::string_view text) {
  for (size_t size = 1; size <= std::min<size_t>(3, text.size()); ++size) {
    const std::string_view tail = text.substr(text.size() - size);
    if (static_cast<uint8_t>(tail[0]) >= 0xC0) return utf8_length(tail) == 0 ? size : 0;
  }
  return 0;
}

}  // namespace

Handle open_index(const IndexFile& file) {
  const std::string options = concat(file.load ? "" : "map", file.direct ? " direct" : "",
                                     file.cache ? " cache=" + quoted_option(*file.cache) : "");
  return make_handle([&](calzone_index** index) {
    return calzone_open(file.path.c_str(), options.c_str(), index);
  });
}

int with_index(const IndexFile& file, const std::function<int(const Handle&)>& query) {
  const Handle index = open_index(file);
  const int status = query(index);
  if (file.shows_pages) {
    std::fflush(stdout);
    tell(concat("pages read: ", calzone_pages_read(index.get())));
  }
  return status;
}

std::vector<uint64_t> locate_sorted(const Handle& index, std::string_view pattern, uint64_t most) {
  // Most patterns fit a small array, and then need no count first.
  constexpr uint64_t kFew = 16;
  std::vector<uint64_t> positions;
  const auto locate = [&](uint64_t capacity) {
    positions.resize(std::min(capacity, most));
    size_t written = 0;
    check(calzone_locate(index.get(), bytes_of(pattern).data(), pattern.size(), positions.data(),
                         positions.size(), &written));
    positions.resize(written);
  };
  locate(kFew);
  if (positions.size() == kFew) locate(count_one(index, pattern));
  std::sort(positions.begin(), positions.end());
  return positions;
}

std::string extract_all(const Handle& index, std::span<const Range> ranges) {
  std::vector<uint64_t> from;
  std::vector<uint64_t> to;
  uint64_t size = 0;
  for (const Range range : ranges) {
    from.push_back(range.begin);
    to.push_back(range.end);
    size += range.size();
  }
  std::string bytes(size, '\0');
  check(calzone_extract_batch(index.get(), from.data(), to.data(), ranges.size(),
                              reinterpret_cast<uint8_t*>(bytes.data())));
  return bytes;
}

void print_text(const Handle& index, std::span<const Range> ranges) {
  // Each piece may walk a whole sample rate before its first byte.
  const OptionSpec specs[] = {number_option("samplerate")};
  const uint64_t at_once = std::max(
      uint64_t{1} << 20, Options(calzone_options(index.get()), specs).number("samplerate", 0));
  const bool terminal = isatty(STDOUT_FILENO) != 0;
  std::string bytes;
  bool ends_line = true;
  Range rest;
  do {
    std::vector<Range> pieces;
    for (uint64_t room = at_once; room > 0 && !(rest.empty() && ranges.empty());
         room -= pieces.back().size()) {
      if (rest.empty()) rest = std::exchange(ranges, ranges.subspan(1)).front();
      pieces.push_back({rest.begin, rest.begin + std::min(rest.size(), room)});
      rest.begin = pieces.back().end;
    }
    bytes += extract_all(index, pieces);
    const bool is_last = rest.empty() && ranges.empty();
    const size_t whole = bytes.size() - (terminal && !is_last ? unfinished_tail(bytes) : 0);
    print(terminal ? escaped(std::string_view(bytes).substr(0, whole), "\n\t\\") : bytes);
    if (whole > 0) ends_line = bytes[whole - 1] == '\n';
    bytes.erase(0, whole);
  } while (!rest.empty() || !ranges.empty());
  if (terminal && !ends_line) print("\n");
}

Document document_of(const Handle& index, uint64_t number) {
  if (calzone_documents(index.get()) == 0) return {0, {0, calzone_length(index.get())}};
  calzone_document found{};
  check(calzone_document_info(index.get(), number, &found));
  return {number,
          {found.from, found.to},
          true,
          {found.name, found.name_length},
          found.has_zero_byte != 0,
          found.is_removed != 0};
}

std::vector<Document> documents_of(const Handle& index) {
  std::vector<Document> documents;
  for (uint64_t number = 0; number < std::max<uint64_t>(1, calzone_documents(index.get()));
       ++number) {
    const Document document = document_of(index, number);
    if (!document.is_removed) documents.push_back(document);
  }
  return documents;
}

Document document_at(const Handle& index, uint64_t position) {
  uint64_t number = 0;
  uint64_t offset = 0;
  if (calzone_documents(index.get()) > 0)
    check(calzone_document_at(index.get(), position, &number, &offset));
  return document_of(index, number);
}

}  // namespace calzone::tools
