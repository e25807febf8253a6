// grep.
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "tools/calzone/client.hpp"
#include "tools/calzone/json.hpp"

namespace calzone::tools {
namespace {

// GNU grep's.
constexpr std::string_view kMatchColour = "01;31";
constexpr std::string_view kNameColour = "35";
constexpr std::string_view kNumberColour = "32";
constexpr std::string_view kMarkColour = "36";

class LinePrinter {
 public:
  explicit LinePrinter(const GrepRequest& request)
      : request_(request),
        colour_(request.colour == "always" ||
                (request.colour == "auto" && terminal_ && wants_colour())) {}

  bool needs_matches() const { return colour_ || request_.only_matching || request_.json; }

  void name(const Document& document) const {
    if (request_.json) return start(document).print();
    print(concat(painted(document.name.empty() ? request_.index.path : document.name, kNameColour),
                 "\n"));
  }

  void count(const Document& document, uint64_t lines) const {
    if (request_.json) return start(document).number("count", lines).print();
    print(concat(prefix(document, 0, ":"), lines, "\n"));
  }

  void gap() const {
    if (!request_.json) print(concat(painted("--", kMarkColour), "\n"));
  }

  void context(const Document& document, uint64_t number, std::string_view text) const {
    if (request_.json)
      return start(document)
          .number("line", number)
          .text("text", text)
          .raw("context", "true")
          .print();
    if (!request_.only_matching) print(concat(prefix(document, number, "-"), painted(text), "\n"));
  }

  void match(const Document& document, const calzone_line& line) const {
    const std::string_view text = chars_of({line.bytes, line.length});
    const std::string before = prefix(document, line.number, ":");
    std::vector<std::string> spans;
    std::string whole = before;
    size_t done = 0;
    for (const calzone_match& match : std::span(line.matches, line.match_count)) {
      const Range part = {match.from - line.from, match.to - line.from};
      const std::string shown = painted(text.substr(part.begin, part.size()), kMatchColour);
      if (request_.json) spans.push_back(concat("[", part.begin, ",", part.end, "]"));
      if (request_.only_matching && !request_.json) print(concat(before, shown, "\n"));
      whole += concat(painted(text.substr(done, part.begin - done)), shown);
      done = part.end;
    }
    if (request_.json) {
      start(document)
          .number("line", line.number)
          .number("offset", line.from - document.positions.begin)
          .text("text", text)
          .raw("matches", concat("[", join(spans, ","), "]"))
          .print();
    } else if (!request_.only_matching) {
      print(concat(whole, painted(text.substr(done)), "\n"));
    }
  }

 private:
  static bool wants_colour() {
    const char* const refusal = std::getenv("NO_COLOR");
    const char* const terminal = std::getenv("TERM");
    return (refusal == nullptr || *refusal == '\0') && terminal != nullptr &&
           std::string_view(terminal) != "dumb";
  }

  static JsonLine start(const Document& document) {
    return document.is_listed
               ? JsonLine().number("document", document.number).text("name", document.name)
               : JsonLine();
  }

  std::string painted(std::string_view text, std::string_view colour = {}) const {
    std::string shown = terminal_ ? escaped(text, "\t\\") : std::string(text);
    return colour_ && !colour.empty() ? concat("\033[", colour, "m\033[K", shown, "\033[m\033[K")
                                      : shown;
  }

  std::string prefix(const Document& document, uint64_t number, std::string_view mark) const {
    const std::string after = painted(mark, kMarkColour);
    return concat(document.is_listed ? painted(document.name, kNameColour) + after : "",
                  request_.numbers && number > 0
                      ? painted(std::to_string(number), kNumberColour) + after
                      : "");
  }

  const GrepRequest& request_;
  bool terminal_ = isatty(STDOUT_FILENO) != 0;
  bool colour_;
};

class Grep {
 public:
  Grep(const Handle& index, const GrepRequest& request)
      : index_(index), request_(request), printer_(request) {}

  int run() {
    const bool shows_lines = !request_.counts && !request_.names;
    const std::string options =
        concat(request_.syntax.options(),
               shows_lines && (request_.numbers || request_.json) ? " numbers" : "",
               shows_lines && printer_.needs_matches() ? " matches" : "",
               is_binary_wanted() ? " binary" : "");
    if (request_.most == 0) return kNegative;
    with_callback<calzone_line>([&](const calzone_line& line) { return take(line); },
                                [&](auto receive, void* context) {
                                  return calzone_grep(
                                      index_.get(), bytes_of(request_.pattern).data(),
                                      request_.pattern.size(), options.c_str(), receive, context);
                                });
    move_to(std::max<uint64_t>(1, calzone_documents(index_.get())));
    return found_ ? 0 : kNegative;
  }

 private:
  // As in GNU grep, a document with a zero byte is binary, and that byte ends its lines.
  bool is_binary_wanted() const {
    return document_.is_listed && !request_.as_text && !request_.json;
  }

  int take(const calzone_line& line) {
    move_to(line.document);
    found_ = true;
    ++lines_;
    if (request_.names) {
      printer_.name(document_);
      return CALZONE_NEXT_DOCUMENT;
    }
    if (!request_.counts && document_.has_zero_byte && is_binary_wanted()) {
      std::fflush(stdout);
      tell(concat("calzone: ", escaped(document_.name), ": binary file matches"));
      return CALZONE_NEXT_DOCUMENT;
    }
    if (!request_.counts) show(line);
    return lines_ < request_.most ? CALZONE_GO_ON : CALZONE_NEXT_DOCUMENT;
  }

  // Finishes the documents before that one.
  void move_to(uint64_t number) {
    if (number == document_.number) return;
    show_after(document_.positions.end);
    for (uint64_t passed = document_.number; request_.counts && !request_.names && passed < number;
         ++passed) {
      const Document document = document_of(index_, passed);
      if (!document.is_removed) printer_.count(document, std::exchange(lines_, 0));
    }
    if (number < calzone_documents(index_.get())) document_ = document_of(index_, number);
    lines_ = 0;
    after_left_ = 0;
  }

  void show(const calzone_line& line) {
    show_after(line.from);
    const uint64_t unshown = lines_ == 1 ? document_.positions.begin : shown_end_;
    const std::string before = last_lines({unshown, line.from}, before_);
    if (has_context_ && has_shown_ && (lines_ == 1 || line.from - before.size() > shown_end_))
      printer_.gap();
    next_number_ = line.number - std::min<uint64_t>(line.number, std::ranges::count(before, '\n'));
    show_context(before);
    printer_.match(document_, line);
    has_shown_ = true;
    shown_end_ = line.from + line.length + 1;
    next_number_ = line.number + 1;
    after_left_ = after_;
  }

  void show_after(uint64_t limit) {
    const std::string after = first_lines({shown_end_, limit}, std::exchange(after_left_, 0));
    show_context(after);
    shown_end_ += after.size();
  }

  void show_context(std::string_view lines) {
    while (!lines.empty()) {
      const std::string_view line = lines.substr(0, lines.find('\n'));
      printer_.context(document_, next_number_++, line);
      lines.remove_prefix(std::min(lines.size(), line.size() + 1));
    }
  }

  // Up to `number` lines at the start of a range, or at its end.
  std::string first_lines(Range range, uint64_t number) const {
    std::string text;
    size_t end = 0;
    while (number > 0 && end < range.size()) {
      if (end == text.size()) {
        const Range more = {range.begin + end,
                            std::min(range.end, range.begin + 2 * end + kFirstRead)};
        text += extract_all(index_, {&more, 1});
      }
      number -= text[end++] == '\n' ? 1 : 0;
    }
    return text.erase(end);
  }

  std::string last_lines(Range range, uint64_t number) const {
    std::string text;
    size_t size = 0;
    for (; number > 0 && size < range.size(); ++size) {
      if (size == text.size()) {
        const Range more = {range.end - std::min(range.size(), 2 * size + kFirstRead),
                            range.end - size};
        text.insert(0, extract_all(index_, {&more, 1}));
      }
      if (size > 0 && text[text.size() - 1 - size] == '\n' && --number == 0) break;
    }
    return text.substr(text.size() - size);
  }

  static constexpr uint64_t kFirstRead = 128;

  const Handle& index_;
  const GrepRequest& request_;
  LinePrinter printer_;
  bool has_context_ = request_.before || request_.after || request_.around;
  uint64_t before_ = request_.before.value_or(request_.around.value_or(0));
  uint64_t after_ = request_.after.value_or(request_.around.value_or(0));

  bool found_ = false;
  bool has_shown_ = false;
  Document document_ = document_of(index_, 0);
  uint64_t lines_ = 0;  // that matched in it
  uint64_t shown_end_ = 0;
  uint64_t next_number_ = 0;
  uint64_t after_left_ = 0;
};

}  // namespace

std::string SyntaxRequest::options() const {
  return concat("threads=0", fixed ? " fixed" : "", ignore_case ? " ignore_case" : "",
                words ? " words" : "", bytes ? " bytes" : "");
}

int grep_command(const GrepRequest& request) {
  return with_index(request.index, [&](const Handle& index) { return Grep(index, request).run(); });
}

}  // namespace calzone::tools
