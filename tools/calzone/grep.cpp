// grep.
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "tools/calzone/client.hpp"
#include "tools/calzone/json.hpp"
#include "tools/calzone/patterns.hpp"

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

  void name(const Document& document) {
    if (request_.json) return start(document).print();
    put(document.is_listed ? document.name : request_.index.path, kNameColour);
    end_line();
  }

  void count(const Document& document, uint64_t lines) {
    if (request_.json) return start(document).number("count", lines).print();
    put_prefix(document, 0, ":");
    append_part(out_, lines);
    end_line();
  }

  void gap() {
    if (request_.json) return;
    put("--", kMarkColour);
    end_line();
  }

  void context(const Document& document, uint64_t number, std::string_view text) {
    if (request_.json)
      return start(document)
          .number("line", number)
          .text("text", text)
          .raw("context", "true")
          .print();
    if (request_.only_matching) return;
    put_prefix(document, number, "-");
    put(text);
    end_line();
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
    const bool is_whole = !request_.only_matching;
    if (is_whole && done_ == 0) put_prefix(document, line.number, ":");
    for (const calzone_match& match : std::span(line.matches, line.match_count)) {
      const Range part = {match.from - line.from, match.to - line.from};
      is_whole ? put(text.substr(done_, part.begin - done_))
               : put_prefix(document, line.number, ":");
      put(text.substr(part.begin, part.size()), kMatchColour);
      if (!is_whole) end_line();
      done_ = part.end;
    }
    if (!is_whole) return;
    if (line.has_more_matches != 0) return print(std::exchange(out_, {}));
    put(text.substr(done_));
    end_line();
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

  void put(std::string_view text, std::string_view colour = {}) {
    constexpr size_t kLong = 65536;
    const bool is_painted = colour_ && !colour.empty();
    if (is_painted) out_.append("\033[").append(colour).append("m\033[K");
    if (terminal_) {
      append_escaped(out_, text, "\t\\");
    } else if (text.size() < kLong) {
      out_ += text;
    } else {
      print(std::exchange(out_, {}));
      print(text);
    }
    if (is_painted) out_ += "\033[m\033[K";
  }

  void put_prefix(const Document& document, uint64_t number, std::string_view mark) {
    if (document.is_listed) {
      put(document.name, kNameColour);
      put(mark, kMarkColour);
    }
    if (!request_.numbers || number == 0) return;
    put(std::to_string(number), kNumberColour);
    put(mark, kMarkColour);
  }

  void end_line() {
    out_ += '\n';
    print(out_);
    out_.clear();
  }

  const GrepRequest& request_;
  bool terminal_ = isatty(STDOUT_FILENO) != 0;
  bool colour_;
  std::string out_;  // the line so far
  size_t done_ = 0;  // the end of the last match that was printed of the current line
};

class Grep {
 public:
  Grep(const Handle& index, const GrepRequest& request)
      : index_(index), request_(request), printer_(request) {}

  int run(std::string_view pattern) {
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
    check(with_callback<calzone_line>([&](const calzone_line& line) { return take(line); },
                                      [&](auto receive, void* context) {
                                        return calzone_grep(index_.get(), bytes_of(pattern).data(),
                                                            pattern.size(), options.c_str(),
                                                            receive, context);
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
  if (request.pattern.has_value() != request.pattern_files.empty())
    fail(CALZONE_ERROR_ARGUMENT, "give either a PATTERN or -f FILE");
  const std::string pattern =
      request.pattern ? *request.pattern : lines_of_patterns(request.pattern_files);
  return with_index(request.index,
                    [&](const Handle& index) { return Grep(index, request).run(pattern); });
}

}  // namespace calzone::tools
