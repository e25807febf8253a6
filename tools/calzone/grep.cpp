// The command grep. Its flags follow GNU grep and ripgrep.
#include <filesystem>
#include <set>
#include <utility>

#include "tools/calzone/line_printer.hpp"
#include "tools/calzone/patterns.hpp"

namespace calzone::tools {
namespace {

const Group kExpressions = {
    {"PATTERN", "", "An extended regular expression"},
    {"PATH...", "", "Search only these files and folders of the index"},
    {"-e,--regexp", "PATTERN", "Search for this pattern instead of the operand; may be repeated"},
    {"-f,--file", "FILE", "Read the patterns from FILE, one per line (- for standard input)"},
    // Ignored: expressions are always extended, and folders are always searched.
    {"-E,--extended-regexp,-r,--recursive,-R,--dereference-recursive", "", ""},
    {"-P,--perl-regexp", "", ""}};
const Group kLineSyntax = {
    {"-F,--fixed-strings", "", "Treat patterns as plain strings, not as regular expressions",
     "fixed"},
    {"--no-ignore-case", "", "Distinguish upper and lower case (the default)",
     "ignore_case=0 smart_case=0"},
    {"-S,--smart-case", "", "Ignore case, unless a pattern contains a capital letter",
     "ignore_case=0 smart_case=1"},
    {"-x,--line-regexp", "", "Match only whole lines", "whole_lines"},
    {"-v,--invert-match", "", "Select the lines that do not match", "invert"},
    {"-z,--null-data", "", "Treat zero bytes as line ends, instead of newlines"}};
const Group kLineChoice = {
    {"-m,--max-count", "NUM", "Stop after NUM selected lines in each document"},
    {"-a,--text", "", "Treat binary documents (those with a zero byte) as text"},
    {"-I", "", "Treat binary documents as if they did not match"},
    {"--binary-files", "TYPE",
     "How to treat binary documents: binary (only report that they match), text (same as -a) or "
     "without-match (same as -I)",
     "", "binary"},
    {"-s,--no-messages", "", "Do not report a PATH that is not in the index"},
    {"-c,--count", "", "Print only the number of matching lines in each document"},
    {"-l,--files-with-matches", "", "Print only the names of the documents that match"},
    {"-L,--files-without-match", "", "Print only the names of the documents that do not match"},
    {"-q,--silent,--quiet", "", "Print nothing, and stop at the first match"},
    {"-A,--after-context", "N", "Print N lines of context after each match"},
    {"-B,--before-context", "N", "Print N lines of context before each match"},
    {"-C,-NUM,--context", "N", "Print N lines of context before and after each match"}};

// As in GNU grep, a negative count is no limit.
uint64_t most_lines(const Request& request) {
  const std::string& given = request.text("--max-count");
  return given.starts_with('-') && parse_number(given.substr(1)) > 0
             ? UINT64_MAX
             : request.number("--max-count", UINT64_MAX);
}

std::string_view binary_rule(const Request& request) {
  const std::string& rule = request.text("--binary-files");
  if (rule != "binary" && rule != "text" && rule != "without-match")
    fail(CALZONE_ERROR_ARGUMENT, "--binary-files takes binary, text or without-match, not ",
         in_quotes(rule));
  const std::string_view last = request.last_of({"--binary-files", "--text", "-I"});
  return last == "--text" ? "text" : last == "-I" ? "without-match" : std::string_view(rule);
}

// The documents that the PATH operands and the globs select.
class GrepScope {
 public:
  GrepScope(const Handle& index, const Request& request, std::span<const std::string> paths)
      : options_(request.options({kGlobs})) {
    for (const std::string& path : paths) options_ += " path=" + quoted_option(path);
    if (options_.empty()) return;
    options_ += " keep_going";
    calzone_set_warning_callback(
        [](void* all, const char* message) {
          static_cast<std::set<std::string>*>(all)->emplace(message);
        },
        &missing_);
    chosen_ = selected_documents(index, options_);
    for (const std::string& message : missing_) {
      if (!request.flag("--no-messages")) tell("calzone: " + message);
    }
    // The search will warn about the same missing paths again, so those warnings are suppressed.
    calzone_set_warning_callback(
        [](void* all, const char* message) {
          if (!static_cast<std::set<std::string>*>(all)->contains(message))
            show_warning(nullptr, message);
        },
        &missing_);
    if (paths.size() != 1 || chosen_->size() != 1) return;
    const auto normal = [](std::string_view path) {
      return concat("/", std::filesystem::path(path).lexically_normal().string());
    };
    const std::string name = normal(document_of(index, chosen_->front()).name);
    is_one_file_ = std::filesystem::path(name).filename() ==
                   std::filesystem::path(normal(paths[0])).filename();
  }
  GrepScope(const GrepScope&) = delete;
  GrepScope& operator=(const GrepScope&) = delete;
  ~GrepScope() { calzone_set_warning_callback(show_warning, nullptr); }

  const std::string& options() const { return options_; }
  bool has(uint64_t document) const {
    return !chosen_ || std::ranges::binary_search(*chosen_, document);
  }
  bool lacks_a_path() const { return !missing_.empty(); }
  bool is_one_file() const { return is_one_file_; }

 private:
  std::string options_;
  std::optional<std::vector<uint64_t>> chosen_;
  std::set<std::string> missing_;
  bool is_one_file_ = false;
};

class Grep {
 public:
  Grep(const Handle& index, const Request& request, std::span<const std::string> paths)
      : index_(index),
        request_(request),
        scope_(index, request, paths),
        printer_(index, request, calzone_documents(index.get()) > 0 && !scope_.is_one_file()) {}

  int run(std::string_view pattern) {
    const uint64_t most = most_lines(request_);
    if (most == 0 && !lists_others_) return kNegative;
    std::string options = concat(request_.options({kSyntax, kLineSyntax}), scope_.options(),
                                 " max=", std::min(most, wants_first_ ? 1 : UINT64_MAX),
                                 finds_binary_ ? " binary" : "");
    if (!counts_ && !wants_first_) {
      const uint64_t around = request_.number("--context");
      options += concat(printer_.needs_numbers() ? " numbers" : "",
                        printer_.needs_matches() ? " matches matches_at_once=4096" : "",
                        " before=", request_.number("--before-context", around),
                        " after=", request_.number("--after-context", around));
    }
    receive_from([&](const calzone_line* line) { return take(*line); }, calzone_grep, index_.get(),
                 bytes_of(pattern).data(), pattern.size(), options.c_str());
    move_to(std::max<uint64_t>(1, calzone_documents(index_.get())));
    if (scope_.lacks_a_path() && !(found_ && is_quiet_)) return kTrouble;
    return found_ ? 0 : kNegative;
  }

 private:
  int take(const calzone_line& line) {
    move_to(line.document);
    const bool is_binary = document_.has_zero_byte && finds_binary_;
    if (is_binary && binary_ == "without-match") return CALZONE_NEXT_DOCUMENT;
    found_ = true;
    ++lines_;
    if (is_quiet_) return CALZONE_STOP;
    if (lists_matching_) printer_.name(document_);
    if (wants_first_ || counts_) return CALZONE_GO_ON;
    if (is_binary) {
      flush_output();
      tell(concat("calzone: ", escaped(document_.name), ": binary file matches"));
      return CALZONE_NEXT_DOCUMENT;
    }
    show(line);
    return CALZONE_GO_ON;
  }

  // Prints the counts or names that are due for the documents before `number`, and moves there.
  void move_to(uint64_t number) {
    if (number == document_.number) return;
    const bool lists_others = lists_others_ && !is_quiet_;
    for (uint64_t passed = document_.number;
         (lists_others || (counts_ && !wants_first_)) && passed < number; ++passed) {
      const Document document = document_of(index_, passed);
      const uint64_t lines = std::exchange(lines_, 0);
      if (document.is_removed || !scope_.has(passed) || (lists_others && lines > 0)) continue;
      lists_others ? printer_.name(document) : printer_.count(document, lines);
    }
    if (number < calzone_documents(index_.get())) document_ = document_of(index_, number);
    lines_ = 0;
  }

  void show(const calzone_line& line) {
    if (has_context_ && shown_end_ > 0 && (lines_ == 1 || line.from > shown_end_)) printer_.gap();
    shown_end_ = line.from + line.length + 1;
    line.is_context == 0 ? printer_.match(document_, line) : printer_.context(document_, line);
  }

  const Handle& index_;
  const Request& request_;
  GrepScope scope_;
  LinePrinter printer_;
  bool has_context_ =
      !request_.last_of({"--before-context", "--after-context", "--context"}).empty();
  std::string_view listing_ = request_.last_of({"--files-with-matches", "--files-without-match"});
  bool lists_matching_ = listing_ == "--files-with-matches";
  bool lists_others_ = listing_ == "--files-without-match";
  bool counts_ = request_.flag("--count");
  bool is_quiet_ = request_.flag("--quiet");
  bool wants_first_ = is_quiet_ || !listing_.empty();
  std::string_view binary_ = binary_rule(request_);
  // As in GNU grep, a document with a zero byte is binary, and that byte ends its lines.
  bool finds_binary_ =
      calzone_documents(index_.get()) > 0 && !request_.flag("--null-data") &&
      (binary_ == "without-match" || (binary_ == "binary" && !request_.flag("--json")));

  bool found_ = false;
  Document document_ = document_of(index_, 0);
  uint64_t lines_ = 0;  // received so far for `document_`
  uint64_t shown_end_ = 0;
};

int grep_command(const Request& request) {
  if (request.has("--perl-regexp"))
    fail(CALZONE_ERROR_ARGUMENT,
         "-P is not supported. Leave it out: expressions already have \\d, \\w, \\s, \\b, "
         "(?:...) and (?i)");
  std::vector<std::string> patterns = request.list("--regexp");
  std::vector<std::string> paths = request.list("PATH...");
  if (request.has("--file")) patterns.push_back(lines_of_patterns(request.list("--file")));
  // With -e or -f, the first operand is a path.
  std::vector<std::string>& operands = patterns.empty() ? patterns : paths;
  if (request.has("PATTERN")) operands.insert(operands.begin(), request.text("PATTERN"));
  if (patterns.empty()) fail(CALZONE_ERROR_ARGUMENT, "give either a PATTERN or -f FILE");
  return with_index(request, [&](const Handle& index) {
    return Grep(index, request, paths).run(join(patterns, "\n"));
  });
}

}  // namespace

Commands grep_commands() {
  return {{"grep",
           "Print the lines that match a pattern, like grep -rE",
           grep_command,
           {kIndexFile, kExpressions, kSyntax, kLineSyntax, kGlobs, kLineChoice, kLineForm}}};
}

}  // namespace calzone::tools
