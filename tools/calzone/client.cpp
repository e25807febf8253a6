#include "tools/calzone/client.hpp"

#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <set>
#include <utility>

#include "tools/calzone/help.hpp"

namespace calzone::tools {
namespace {

const Request* running_request = nullptr;

// Returns the length of the incomplete UTF-8 character at the end of `text`, or 0.
size_t unfinished_tail(std::string_view text) {
  for (size_t size = 1; size <= std::min<size_t>(3, text.size()); ++size) {
    const std::string_view tail = text.substr(text.size() - size);
    if (static_cast<uint8_t>(tail[0]) >= 0xC0) return utf8_length(tail) == 0 ? size : 0;
  }
  return 0;
}

int add_number(void* all, size_t /*name*/, uint64_t which) {
  static_cast<std::vector<uint64_t>*>(all)->push_back(which);
  return CALZONE_GO_ON;
}

uint64_t sample_rate_of(const Handle& index) {
  constexpr std::string_view kName = "samplerate=";
  std::string_view options = calzone_options(index.get());
  options.remove_prefix(options.find(kName) + kName.size());
  return parse_number(options.substr(0, options.find(' '))).value_or(0);
}

}  // namespace

void show_warnings_of(const Request& request) {
  running_request = &request;
  calzone_set_warning_callback(show_warning, nullptr);
}

void show_warning(void* /*context*/, const char* message) {
  constexpr size_t kMostKept = 1000;
  static std::set<std::string> shown;
  if (shown.contains(message)) return;
  if (shown.size() < kMostKept) shown.emplace(message);
  tell("calzone: warning: " + with_flags(*running_request, message));
}

// SIGBUS is raised by reading a page that a mapped file has lost.
static void report_lost_pages(const std::string& path) {
  static std::string message;
  message = concat("calzone: cannot read ", in_quotes(path),
                   ": it was cut short while in use, or its disk failed\n");
  std::signal(SIGBUS, [](int /*signal*/) {
    // NOLINTNEXTLINE(bugprone-signal-handler): reading the string calls nothing
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
    _exit(kTrouble);
  });
}

Handle open_index(const std::string& path, const std::string& options) {
  return make_handle(
      [&](calzone_index** index) { return calzone_open(path.c_str(), options.c_str(), index); });
}

int with_index(const Request& request, const std::function<int(const Handle&)>& query) {
  report_lost_pages(request.text("FILE"));
  const Handle index = open_index(
      request.text("FILE"), concat("threads=0", request.flag("--load") ? "" : " map load_if_busy",
                                   request.options({{kThreads, kCache, kDirect}})));
  const int status = query(index);
  flush_output();
  // Another program may have overwritten blocks of the mapping after they were checked.
  check(calzone_check(index.get(), 0));
  if (request.flag("--pages")) tell(concat("pages read: ", calzone_pages_read(index.get())));
  return status;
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
  // Extracting a piece may first take up to one sample rate of LF steps, so no piece is shorter.
  const uint64_t at_once = std::max(uint64_t{1} << 20, sample_rate_of(index));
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

std::string_view note_of(const Handle& index, uint64_t document, const char* key) {
  const uint8_t* value = nullptr;
  size_t length = 0;
  if (calzone_documents(index.get()) > 0)
    check(calzone_document_note(index.get(), document, key, &value, &length));
  return chars_of({value, length});
}

calzone_source source_of(const Handle& index, uint64_t document) {
  calzone_source source = {sizeof source};
  check(calzone_document_source(index.get(), document, &source));
  return source;
}

std::string_view index_note(const Handle& index, const char* key) {
  const uint8_t* value = nullptr;
  size_t length = 0;
  check(calzone_index_note(index.get(), key, &value, &length));
  return chars_of({value, length});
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

void for_each_document(const Handle& index, const std::function<void(const Document&)>& visit) {
  for (uint64_t number = 0; number < std::max<uint64_t>(1, calzone_documents(index.get()));
       ++number) {
    const Document document = document_of(index, number);
    if (!document.is_removed) visit(document);
  }
}

std::vector<uint64_t> documents_named(const calzone_index* index, const Request& request,
                                      const std::vector<std::string>& names, const char* options) {
  std::vector<uint64_t> numbers;
  if (request.flag("--number")) {
    if (request.has("--source"))
      fail(CALZONE_ERROR_ARGUMENT, "--source cannot be used with --number");
    for (const std::string& name : names) {
      calzone_document document{};
      check(calzone_document_info(index, numbers.emplace_back(number_argument("NAME", name)),
                                  &document));
      if (document.is_removed != 0)
        fail(CALZONE_ERROR_ARGUMENT, "document ", name, " has been removed");
    }
    return numbers;
  }
  const StringArrays<char> arrays(names);
  check(calzone_find_documents(index, arrays.starts.data(), arrays.lengths.data(), names.size(),
                               (options + request.options({{kSource}})).c_str(), add_number,
                               &numbers));
  return numbers;
}

std::vector<uint64_t> selected_documents(const Handle& index, const std::string& options) {
  std::vector<uint64_t> numbers;
  check(calzone_select_documents(index.get(), options.c_str(), add_number, &numbers));
  return numbers;
}

Document document_at(const Handle& index, uint64_t position) {
  uint64_t number = 0;
  uint64_t offset = 0;
  if (calzone_documents(index.get()) > 0)
    check(calzone_document_at(index.get(), position, &number, &offset));
  return document_of(index, number);
}

}  // namespace calzone::tools
