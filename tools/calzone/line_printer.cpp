#include "tools/calzone/line_printer.hpp"

#include <filesystem>
#include <utility>

namespace calzone::tools {
namespace {

// The colours of GNU grep.
constexpr std::string_view kMatchColour = "01;31";
constexpr std::string_view kNameColour = "35";
constexpr std::string_view kNumberColour = "32";
constexpr std::string_view kMarkColour = "36";

bool wants_colour() {
  const char* const refusal = std::getenv("NO_COLOR");
  const char* const terminal = std::getenv("TERM");
  return (refusal == nullptr || *refusal == '\0') && terminal != nullptr &&
         std::string_view(terminal) != "dumb";
}

}  // namespace

LinePrinter::LinePrinter(const Handle& index, const GrepRequest& request, bool shows_names)
    : index_(index),
      request_(request),
      shows_names_(shows_names),
      colour_(request.colour == "always" ||
              (request.colour == "auto" && terminal_ && wants_colour())) {}

std::string_view LinePrinter::name_of(const Document& document) {
  if (!document.is_listed) return request_.index.path;
  if (!request_.relative) return document.name;
  if (relative_.first == document.number) return relative_.second;
  const calzone_source source = source_of(index_, document.number);
  // A record's name has a path only if it is the default, PATH:LINE.
  const std::string_view file = source.names == CALZONE_NAMES_PATHS
                                    ? document.name
                                    : note_of(index_, document.number, "file");
  if (*source.path != '\0' && (source.stream != 0 || !document.name.starts_with(file)))
    return document.name;
  const std::string_view root = index_note(index_, "root");
  if (*source.place == '\0' && root.empty() && !document.name.starts_with('/'))
    fail(CALZONE_ERROR_UNSUPPORTED,
         "--relative needs an index that records the folder it was built in; build it again");
  const std::filesystem::path path =
      *source.place == '\0'
          ? std::filesystem::path(root) / document.name
          : std::filesystem::path(concat(source.place, document.name.substr(file.size())));
  relative_ = {document.number,
               path.lexically_normal().lexically_proximate(std::filesystem::current_path())};
  return relative_.second;
}

JsonLine LinePrinter::start(const Document& document) {
  Document shown = document;
  shown.name = name_of(document);
  return JsonLine().document(index_, shown);
}

void LinePrinter::name(const Document& document) {
  if (request_.json) return start(document).print();
  put(name_of(document), kNameColour);
  end_line(request_.null_names ? '\0' : '\n');
}

void LinePrinter::count(const Document& document, uint64_t lines) {
  if (request_.json) return start(document).number("count", lines).print();
  put_name(document, ":");
  append_part(out_, lines);
  end_line();
}

void LinePrinter::gap() {
  if (request_.json || !request_.separator) return;
  put(*request_.separator, kMarkColour);
  end_line();
}

void LinePrinter::context(const Document& document, const calzone_line& line) {
  const std::string_view text = chars_of({line.bytes, line.length});
  if (request_.json)
    return start(document)
        .number("line", line.number)
        .text("text", text)
        .raw("context", "true")
        .print();
  if (request_.only_matching) return;
  put_prefix(document, line, line.from, 0);
  put(text);
  end_line(line_end_);
}

void LinePrinter::match(const Document& document, const calzone_line& line) {
  request_.json ? match_as_json(document, line) : match_as_text(document, line);
  if (line.has_more_matches == 0) done_ = 0;
}

void LinePrinter::match_as_json(const Document& document, const calzone_line& line) {
  if (done_ == 0) {
    start(document)
        .number("line", line.number)
        .number("offset", line.from - document.positions.begin)
        .text("text", chars_of({line.bytes, line.length}))
        .raw("matches", "[")
        .print("");
  }
  for (const calzone_match& match : std::span(line.matches, line.match_count)) {
    print(concat(done_ == 0 ? "[" : ",[", match.from - line.from, ",", match.to - line.from, "]"));
    done_ = match.to - line.from;
  }
  if (line.has_more_matches == 0) print("]}\n");
}

void LinePrinter::match_as_text(const Document& document, const calzone_line& line) {
  const std::string_view text = chars_of({line.bytes, line.length});
  const std::span matches(line.matches, line.match_count);
  if (request_.only_matching || (request_.vimgrep && !matches.empty())) {
    for (const calzone_match& match : matches) {
      const Range part = {match.from - line.from, match.to - line.from};
      put_prefix(document, line, match.from, part.begin + 1);
      if (!request_.only_matching) put(text.substr(0, part.begin));
      put(text.substr(part.begin, part.size()), kMatchColour);
      if (!request_.only_matching) put(text.substr(part.end));
      end_line(line_end_);
    }
    return;
  }
  if (done_ == 0)
    put_prefix(document, line, line.from,
               request_.inverts  ? 0
               : matches.empty() ? 1
                                 : matches[0].from - line.from + 1);
  for (const calzone_match& match : matches) {
    put(text.substr(done_, match.from - line.from - done_));
    put(text.substr(match.from - line.from, match.to - match.from), kMatchColour);
    done_ = match.to - line.from;
  }
  if (line.has_more_matches != 0) return print(std::exchange(out_, {}));
  put(text.substr(done_));
  end_line(line_end_);
}

void LinePrinter::put(std::string_view text, std::string_view colour) {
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

void LinePrinter::put_name(const Document& document, std::string_view mark) {
  if (!shows_names_) return;
  put(name_of(document), kNameColour);
  request_.null_names ? void(out_ += '\0') : put(mark, kMarkColour);
}

void LinePrinter::put_prefix(const Document& document, const calzone_line& line, uint64_t shown,
                             uint64_t column) {
  const std::string_view mark = line.is_context != 0 ? "-" : ":";
  const auto put_number = [&](uint64_t number) {
    put(std::to_string(number), kNumberColour);
    put(mark, kMarkColour);
  };
  put_name(document, mark);
  if (needs_numbers()) put_number(line.number);
  if (has_columns() && column > 0) put_number(column);
  if (request_.offsets) put_number(shown - document.positions.begin);
}

void LinePrinter::end_line(char end) {
  out_ += end;
  print(out_);
  out_.clear();
  if (request_.flushes) flush_output();
}

}  // namespace calzone::tools
