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

bool wants_colour(std::string_view when, bool is_terminal) {
  if (when == "always" || when == "never") return when == "always";
  if (!when.empty() && when != "auto")
    fail(CALZONE_ERROR_ARGUMENT, "--color takes auto, always or never, not ", in_quotes(when));
  const char* const refusal = std::getenv("NO_COLOR");
  const char* const terminal = std::getenv("TERM");
  return is_terminal && (refusal == nullptr || *refusal == '\0') && terminal != nullptr &&
         std::string_view(terminal) != "dumb";
}

}  // namespace

LinePrinter::LinePrinter(const Handle& index, const Request& request, bool has_several)
    : index_(index), request_(request), colour_(wants_colour(request.text("--color"), terminal_)) {
  const std::string_view choice = request.last_of({"--with-filename", "--no-filename"});
  shows_names_ = choice.empty() ? has_several || for_vim_ : choice == "--with-filename";
}

std::string_view LinePrinter::name_of(const Document& document) {
  if (!document.is_listed) return request_.text("FILE");
  if (!is_relative_) return document.name;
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
  if (as_json_) return start(document).print();
  put(name_of(document), kNameColour);
  end_line(ends_names_in_zero_ ? '\0' : '\n');
}

void LinePrinter::count(const Document& document, uint64_t lines) {
  if (as_json_) return start(document).number("count", lines).print();
  put_name(document, ":");
  append_part(out_, lines);
  end_line();
}

void LinePrinter::gap() {
  if (as_json_ || !has_separator_) return;
  put(request_.text("--group-separator"), kMarkColour);
  end_line();
}

void LinePrinter::context(const Document& document, const calzone_line& line) {
  const std::string_view text = chars_of({line.bytes, line.length});
  if (as_json_)
    return start(document)
        .number("line", line.number)
        .text("text", text)
        .raw("context", "true")
        .print();
  if (only_matching_) return;
  put_prefix(document, line, line.from, 0);
  put(text);
  end_line(line_end_);
}

void LinePrinter::match(const Document& document, const calzone_line& line) {
  as_json_ ? match_as_json(document, line) : match_as_text(document, line);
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
  if (only_matching_ || (for_vim_ && !matches.empty())) {
    for (const calzone_match& match : matches) {
      const Range part = {match.from - line.from, match.to - line.from};
      put_prefix(document, line, match.from, part.begin + 1);
      if (!only_matching_) put(text.substr(0, part.begin));
      put(text.substr(part.begin, part.size()), kMatchColour);
      if (!only_matching_) put(text.substr(part.end));
      end_line(line_end_);
    }
    return;
  }
  if (done_ == 0)
    put_prefix(document, line, line.from,
               inverts_          ? 0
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
  ends_names_in_zero_ ? void(out_ += '\0') : put(mark, kMarkColour);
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
  if (has_columns_ && column > 0) put_number(column);
  if (has_offsets_) put_number(shown - document.positions.begin);
}

void LinePrinter::end_line(char end) {
  out_ += end;
  print(out_);
  out_.clear();
  if (flushes_) flush_output();
}

}  // namespace calzone::tools
