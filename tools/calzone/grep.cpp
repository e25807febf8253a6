// The command grep.
#include <filesystem>
#include <set>
#include <utility>

#include "tools/calzone/line_printer.hpp"
#include "tools/calzone/patterns.hpp"

namespace calzone::tools {
namespace {

// The documents that the PATH operands and the globs select.
class GrepScope {
 public:
  GrepScope(const Handle& index, const GrepRequest& request) : options_(request.globs) {
    for (const std::string& path : request.paths) options_ += option_with("path", path);
    if (options_.empty()) return;
    options_ += " keep_going";
    calzone_set_warning_callback(
        [](void* all, const char* message) {
          static_cast<std::set<std::string>*>(all)->emplace(message);
        },
        &missing_);
    chosen_ = selected_documents(index, options_);
    for (const std::string& message : missing_) {
      if (!request.is_silent) tell("calzone: " + message);
    }
    // The search will warn about the same missing paths again, so those warnings are suppressed.
    calzone_set_warning_callback(
        [](void* all, const char* message) {
          if (!static_cast<std::set<std::string>*>(all)->contains(message))
            show_warning(nullptr, message);
        },
        &missing_);
    if (request.paths.size() != 1 || chosen_->size() != 1) return;
    const auto normal = [](std::string_view path) {
      return concat("/", std::filesystem::path(path).lexically_normal().string());
    };
    const std::string name = normal(document_of(index, chosen_->front()).name);
    is_one_file_ = std::filesystem::path(name).filename() ==
                   std::filesystem::path(normal(request.paths[0])).filename();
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
  Grep(const Handle& index, const GrepRequest& request)
      : index_(index),
        request_(request),
        scope_(index, request),
        printer_(
            index, request,
            request.shows_names.value_or(request.vimgrep || (calzone_documents(index.get()) > 0 &&
                                                             !scope_.is_one_file()))) {}

  int run(std::string_view pattern) {
    if (request_.most == 0 && request_.listing != GrepRequest::kOthers) return kNegative;
    std::string options =
        concat(request_.syntax.options(), scope_.options(),
               " max=", std::min(request_.most, wants_first_ ? 1 : UINT64_MAX),
               is_binary_wanted() ? " binary" : "", request_.inverts ? " invert" : "",
               request_.null_data ? " null_data" : "");
    if (!request_.counts && !wants_first_) {
      options += concat(printer_.needs_numbers() ? " numbers" : "",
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
    if (scope_.lacks_a_path() && !(found_ && request_.is_quiet)) return kTrouble;
    return found_ ? 0 : kNegative;
  }

 private:
  // As in GNU grep, a document with a zero byte is binary, and that byte ends its lines.
  bool is_binary_wanted() const {
    return document_.is_listed && !request_.null_data &&
           (request_.binary == "without-match" || (request_.binary == "binary" && !request_.json));
  }

  int take(const calzone_line& line) {
    move_to(line.document);
    const bool is_binary = document_.has_zero_byte && is_binary_wanted();
    if (is_binary && request_.binary == "without-match") return CALZONE_NEXT_DOCUMENT;
    found_ = true;
    ++lines_;
    if (request_.is_quiet) return CALZONE_STOP;
    if (request_.listing == GrepRequest::kMatching) printer_.name(document_);
    if (wants_first_ || request_.counts) return CALZONE_GO_ON;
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
    const bool lists_others = request_.listing == GrepRequest::kOthers && !request_.is_quiet;
    for (uint64_t passed = document_.number;
         (lists_others || (request_.counts && !wants_first_)) && passed < number; ++passed) {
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
  const GrepRequest& request_;
  GrepScope scope_;
  LinePrinter printer_;
  bool has_context_ = request_.before || request_.after || request_.around;
  bool wants_first_ = request_.is_quiet || request_.listing != GrepRequest::kLines;

  bool found_ = false;
  Document document_ = document_of(index_, 0);
  uint64_t lines_ = 0;  // received so far for `document_`
  uint64_t shown_end_ = 0;
};

}  // namespace

std::string SyntaxRequest::options() const {
  return concat(fixed ? " fixed" : "", ignore_case ? " ignore_case" : "", words ? " words" : "",
                bytes ? " bytes" : "", whole_lines ? " whole_lines" : "",
                smart_case ? " smart_case" : "");
}

int grep_command(const GrepRequest& given) {
  GrepRequest request = given;
  if (request.patterns.empty() && request.pattern_files.empty()) {
    if (!request.pattern) fail(CALZONE_ERROR_ARGUMENT, "give either a PATTERN or -f FILE");
    request.patterns = {*request.pattern};
  } else if (request.pattern) {
    request.paths.insert(request.paths.begin(), *request.pattern);
  }
  if (!request.pattern_files.empty())
    request.patterns.push_back(lines_of_patterns(request.pattern_files));
  const std::string pattern = join(request.patterns, "\n");
  return with_index(request.index,
                    [&](const Handle& index) { return Grep(index, request).run(pattern); });
}

}  // namespace calzone::tools
