// The arguments of grep, with the names that GNU grep and ripgrep give them.
#include "tools/calzone/flags.hpp"

namespace calzone::tools {
namespace {

// One of several flags of which the last counts.
Argument choice(const std::string& names, std::string help, const std::function<void()>& choose) {
  return {names, "", std::move(help), [names, choose](const std::string& given) {
            if (flag_argument(last_name(names), given)) choose();
          }};
}

void add_grep_matching(Command& grep, GrepRequest& request) {
  SyntaxRequest& syntax = request.syntax;
  const auto choose_case = [&syntax](bool ignores, bool is_smart) {
    syntax.ignore_case = ignores;
    syntax.smart_case = is_smart;
  };
  add(grep, {list("-e,--regexp", "PATTERN", request.patterns,
                  "A pattern, in place of PATTERN; it may be repeated"),
             list("-f,--file", "FILE", request.pattern_files,
                  "A file with a pattern a line, in place of PATTERN; - for standard input"),
             flag("-F,--fixed-strings", syntax.fixed, "Patterns are plain strings")});
  add_syntax(grep, syntax);
  add(grep, {choice("--no-ignore-case", "Letters match only in their own case",
                    [=] { choose_case(false, false); }),
             choice("-S,--smart-case", "As -i, unless a pattern has a capital",
                    [=] { choose_case(false, true); }),
             flag("-x,--line-regexp", syntax.whole_lines, "A match is a whole line"),
             flag("-v,--invert-match", request.inverts, "Select the lines that do not match"),
             flag("-z,--null-data", request.null_data, "Lines end in zero bytes, not newlines"),
             {"-m,--max-count", "N", "Stop at N lines in each document",
              // As in GNU grep, a negative count is no limit.
              [&](const std::string& given) {
                request.most = given.starts_with('-') && parse_number(given.substr(1)) > 0
                                   ? UINT64_MAX
                                   : number_argument("--max-count", given);
              }}});
}

void add_grep_files(Command& grep, GrepRequest& request) {
  add_globs(grep, request.globs);
  const auto take_binary = [&](const std::string& given) {
    if (given != "binary" && given != "text" && given != "without-match")
      fail(CALZONE_ERROR_ARGUMENT, "--binary-files takes binary, text or without-match, not ",
           in_quotes(given));
    request.binary = given;
  };
  add(grep, {{"-a,--text", "", "Print lines of documents that hold a zero byte too",
              [=](const std::string& given) {
                take_binary(flag_argument("--text", given) ? "text" : "binary");
              }},
             choice("-I", "Such documents have no matches", [=] { take_binary("without-match"); }),
             {"--binary-files", "TYPE", "binary, text as -a, or without-match as -I", take_binary},
             flag("-s,--no-messages", request.is_silent,
                  "Print no message for a PATH that the index lacks"),
             // Ignored: expressions are always extended, and folders are always searched.
             {"-E,--extended-regexp,-r,--recursive,-R,--dereference-recursive", "", "",
              [](const std::string&) {}}});
}

void add_grep_output(Command& grep, GrepRequest& request) {
  const auto listing = [&request](const char* name, GrepRequest::Listing kind) {
    return [&request, name, kind](const std::string& given) {
      request.listing = flag_argument(name, given) ? kind : GrepRequest::kLines;
    };
  };
  const auto take_colour = [&](const std::string& given) {
    request.colour = given.empty() ? "auto" : given;
    if (request.colour != "auto" && given != "always" && given != "never")
      fail(CALZONE_ERROR_ARGUMENT, "--color takes auto, always or never, not ", in_quotes(given));
  };
  add(grep,
      {flag("-n,--line-number", request.numbers, "Print line numbers"),
       flag("-b,--byte-offset", request.offsets, "Print offsets in the document"),
       flag("--column", request.columns,
            "Print line numbers, and the byte of the first match, from 1"),
       flag("--vimgrep", request.vimgrep, "Print NAME:LINE:COLUMN:TEXT for each match"),
       choice("-H,--with-filename", "Print names, even for one file",
              [&] { request.shows_names = true; }),
       choice("-h,--no-filename", "Print no names before lines",
              [&] { request.shows_names = false; }),
       flag("--relative", request.relative, "Print names as paths from the working folder"),
       flag("-Z,--null", request.null_names, "Put a zero byte after each name"),
       flag("-c,--count", request.counts, "Print each document's number of matching lines"),
       {"-l,--files-with-matches", "", "Print the names of the documents that match",
        listing("--files-with-matches", GrepRequest::kMatching)},
       {"-L,--files-without-match", "", "Print the names of the others",
        listing("--files-without-match", GrepRequest::kOthers)},
       flag("-q,--silent,--quiet", request.is_quiet, "Print nothing, and stop at the first match"),
       flag("-o,--only-matching", request.only_matching, "Print only the matches"),
       number("-A,--after-context", request.after, "Lines after each match"),
       number("-B,--before-context", request.before, "Lines before each match"),
       number("-C,--context", request.around, "Lines on each side"),
       {"-NUM", "", "The same as -C NUM",
        [&](const std::string& given) { request.around = number_argument("-NUM", given); }},
       text("--group-separator", "TEXT", request.separator,
            "The line between groups of lines (default --)"),
       choice("--no-group-separator", "Print no such line", [&] { request.separator.reset(); }),
       flag("--line-buffered", request.flushes, "Flush the output after each line"),
       {"--color,--colour", "", "=always, =never, or by default on a terminal", take_colour},
       flag("--json", request.json, kJsonHelp)});
}

}  // namespace

void add_grep_arguments(Command& grep, GrepRequest& request) {
  grep.deciding = "PATTERN,--regexp,--file";
  add_index_file(grep, request.index);
  add(grep, {text("PATTERN", "", request.pattern, "An extended regular expression"),
             list("PATH", "", request.paths, "Search only these files and folders of the index")});
  add_grep_matching(grep, request);
  add_grep_files(grep, request);
  add_grep_output(grep, request);
}

}  // namespace calzone::tools
