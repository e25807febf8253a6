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
    print(concat(painted(document.is_listed ? document.name : request_.index.path, kNameColour),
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

  // A line with very many matches comes several times.
  void match(const Document& document, const calzone_line& line) {
    request_.json ? match_as_json(document, line) : match_as_text(document, line);
    if (line.has_more_matches == 0) done_ = 0;
  }

 private:
  void match_as_json(const Document& document, const calzone_line& line) {
    if (done_ == 0) {
      start(document)
          .number("line", line.number)
          .number("offset", line.from - document.positions.begin)
          .text("text", chars_of({line.bytes, line.length}))
          .raw("matches", "[")
          .print("");
    }
    for (const calzone_match& match : std::span(line.matches, line.match_count)) {
      print(
          concat(done_ == 0 ? "[" : ",[", match.from - line.from, ",", match.to - line.from, "]"));
      done_ = match.to - line.from;
    }
    if (line.has_more_matches == 0) print("]}\n");
  }

  void match_as_text(const Document& document, const calzone_line& line) {
    const std::string_view text = chars_of({line.bytes, line.length});
    const std::string before = prefix(document, line.number, ":");
    const bool is_whole = !request_.only_matching;
    if (is_whole && done_ == 0) print(before);
    for (const calzone_match& match : std::span(line.matches, line.match_count)) {
      const Range part = {match.from - line.from, match.to - line.from};
      print(is_whole ? painted(text.substr(done_, part.begin - done_)) : before);
      print(painted(text.substr(part.begin, part.size()), kMatchColour));
      if (!is_whole) print("\n");
      done_ = part.end;
    }
    if (!is_whole || line.has_more_matches != 0) return;
    print(painted(text.substr(done_)));
    print("\n");
  }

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
  size_t done_ = 0;  // the end of the last match that was printed of the current line
};

class Grep {
 public:
  Grep(const Handle& index, const GrepRequest& request)
      : index_(index), request_(request), printer_(request) {}

  int run() {
    if (request_.most == 0) return kNegative;
    std::string options =
        concat(request_.syntax.options(), " max=", request_.names ? 1 : request_.most,
               is_binary_wanted() ? " binary" : "");
    if (!request_.counts && !request_.names) {
      options += concat(request_.numbers || request_.json ? " numbers" : "",
                        printer_.needs_matches() ? " matches matches_at_once=4096" : "",
                        " before=", request_.before.value_or(request_.around.value_or(0)),
                        " after=", request_.after.value_or(request_.around.value_or(0)));
    }
    check(with_callback<calzone_line>(
        [&](const calzone_line& line) { return take(line); },
        [&](auto receive, void* context) {
          return calzone_grep(index_.get(), bytes_of(request_.pattern).data(),
                              request_.pattern.size(), options.c_str(), receive, context);
        }));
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
    if (request_.names) printer_.name(document_);
    if (request_.names || request_.counts) return CALZONE_GO_ON;
    if (document_.has_zero_byte && is_binary_wanted()) {
      flush_output();
      tell(concat("calzone: ", escaped(document_.name), ": binary file matches"));
      return CALZONE_NEXT_DOCUMENT;
    }
    show(line);
    return CALZONE_GO_ON;
  }

  // Finishes the documents before that one.
  void move_to(uint64_t number) {
    if (number == document_.number) return;
    for (uint64_t passed = document_.number; request_.counts && !request_.names && passed < number;
         ++passed) {
      const Document document = document_of(index_, passed);
      if (!document.is_removed) printer_.count(document, std::exchange(lines_, 0));
    }
    if (number < calzone_documents(index_.get())) document_ = document_of(index_, number);
    lines_ = 0;
  }

  void show(const calzone_line& line) {
    if (has_context_ && shown_end_ > 0 && (lines_ == 1 || line.from > shown_end_)) printer_.gap();
    shown_end_ = line.from + line.length + 1;
    if (line.is_context == 0) return printer_.match(document_, line);
    printer_.context(document_, line.number, chars_of({line.bytes, line.length}));
  }

  const Handle& index_;
  const GrepRequest& request_;
  LinePrinter printer_;
  bool has_context_ = request_.before || request_.after || request_.around;

  bool found_ = false;
  Document document_ = document_of(index_, 0);
  uint64_t lines_ = 0;  // that were given of it
  uint64_t shown_end_ = 0;
};

}  // namespace

std::string SyntaxRequest::options() const {
  return concat(fixed ? " fixed" : "", ignore_case ? " ignore_case" : "", words ? " words" : "",
                bytes ? " bytes" : "");
}

int grep_command(const GrepRequest& request) {
  return with_index(request.index, [&](const Handle& index) { return Grep(index, request).run(); });
}

}  // namespace calzone::tools
