// The arguments of grep. Their names follow GNU grep and ripgrep.
#include "tools/calzone/flags.hpp"

namespace calzone::tools {
namespace {

// Creates one of a group of competing flags. The last one given wins.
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
                  "Search for this pattern instead of the operand; may be repeated"),
             list("-f,--file", "FILE", request.pattern_files,
                  "Read the patterns from FILE, one per line (- for standard input)"),
             flag("-F,--fixed-strings", syntax.fixed,
                  "Treat patterns as plain strings, not as regular expressions")});
  add_syntax(grep, syntax);
  add(grep, {choice("--no-ignore-case", "Distinguish upper and lower case (the default)",
                    [=] { choose_case(false, false); }),
             choice("-S,--smart-case", "Ignore case, unless a pattern contains a capital letter",
                    [=] { choose_case(false, true); }),
             flag("-x,--line-regexp", syntax.whole_lines, "Match only whole lines"),
             flag("-v,--invert-match", request.inverts, "Select the lines that do not match"),
             flag("-z,--null-data", request.null_data,
                  "Treat zero bytes as line ends, instead of newlines"),
             {"-m,--max-count", "N", "Stop after N selected lines in each document",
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
  add(grep,
      {{"-a,--text", "", "Treat binary documents (those with a zero byte) as text",
        [=](const std::string& given) {
          take_binary(flag_argument("--text", given) ? "text" : "binary");
        }},
       choice("-I", "Treat binary documents as if they did not match",
              [=] { take_binary("without-match"); }),
       {"--binary-files", "TYPE",
        "How to treat binary documents: binary (the default; only report that they match), text "
        "(same as -a) or without-match (same as -I)",
        take_binary},
       flag("-s,--no-messages", request.is_silent, "Do not report a PATH that is not in the index"),
       // Ignored: expressions are always extended, and folders are always searched.
       {"-E,--extended-regexp,-r,--recursive,-R,--dereference-recursive", "", "",
        [](const std::string&) {}},
       {"-P,--perl-regexp", "", "", [](const std::string&) {
          fail(CALZONE_ERROR_ARGUMENT,
               "-P is not supported. Leave it out: expressions already have \\d, \\w, \\s, \\b, "
               "(?:...) and (?i)");
        }}});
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
       flag("-b,--byte-offset", request.offsets,
            "Print the byte offset of each line within its document"),
       flag("--column", request.columns,
            "Print line numbers and the column of the first match (bytes, from 1)"),
       flag("--vimgrep", request.vimgrep, "Print NAME:LINE:COLUMN:TEXT for each match"),
       choice("-H,--with-filename",
              "Print the document's name before each line, even for one document",
              [&] { request.shows_names = true; }),
       choice("-h,--no-filename", "Do not print the document's name before each line",
              [&] { request.shows_names = false; }),
       flag("--relative", request.relative, "Print names as paths relative to the working folder"),
       flag("-Z,--null", request.null_names, "Print a zero byte after each name"),
       flag("-c,--count", request.counts,
            "Print only the number of matching lines in each document"),
       {"-l,--files-with-matches", "", "Print only the names of the documents that match",
        listing("--files-with-matches", GrepRequest::kMatching)},
       {"-L,--files-without-match", "", "Print only the names of the documents that do not match",
        listing("--files-without-match", GrepRequest::kOthers)},
       flag("-q,--silent,--quiet", request.is_quiet, "Print nothing, and stop at the first match"),
       flag("-o,--only-matching", request.only_matching,
            "Print only the matching parts of each line"),
       number("-A,--after-context", request.after, "Print N lines of context after each match"),
       number("-B,--before-context", request.before, "Print N lines of context before each match"),
       number("-C,--context", request.around,
              "Print N lines of context before and after each match"),
       {"-NUM", "", "The same as -C NUM",
        [&](const std::string& given) { request.around = number_argument("-NUM", given); }},
       text("--group-separator", "TEXT", request.separator,
            "Print TEXT between groups of context lines (default --)"),
       choice("--no-group-separator", "Print nothing between groups of context lines",
              [&] { request.separator.reset(); }),
       flag("--line-buffered", request.flushes, "Flush the output after each line"),
       {"--color,--colour", "",
        "Colour the output: --color=always, --color=never or --color=auto (the default, which "
        "colours only on a terminal)",
        take_colour},
       flag("--json", request.json, kJsonHelp)});
}

}  // namespace

void add_grep_arguments(Command& grep, GrepRequest& request) {
  add_index_file(grep, request.index);
  add(grep, {text("PATTERN", "", request.pattern, "An extended regular expression"),
             list("PATH", "", request.paths, "Search only these files and folders of the index")});
  add_grep_matching(grep, request);
  add_grep_files(grep, request);
  add_grep_output(grep, request);
}

}  // namespace calzone::tools
