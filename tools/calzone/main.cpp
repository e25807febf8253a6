// Finds the command that a command line names, and runs it.
#include <algorithm>

#include "tools/calzone/client.hpp"
#include "tools/calzone/help.hpp"
#include "tools/calzone/parser.hpp"

namespace calzone::tools {
namespace {

int show_text(const std::string& text) {
  print(text);
  return 0;
}

int run(std::span<char* const> line) {
  Commands commands;
  for (const auto some : {writing_commands, query_commands, cursor_commands, grep_commands,
                          document_commands, repeat_commands, span_commands, inspecting_commands,
                          validating_commands, comparing_commands, completion_commands})
    std::ranges::move(some(), std::back_inserter(commands));
  if (line.empty()) {
    tell(help_of(commands));
    return kTrouble;
  }
  const std::string_view first = line[0];
  if (first == "--version") return show_text(concat("calzone ", calzone_version(), "\n"));
  if (first == "--roff") return show_text(manual_of(commands));  // for `make install`
  const bool wants_help = first == "-h" || first == "--help";
  const auto words = line.subspan((wants_help || first == "--") && line.size() > 1 ? 1 : 0);
  const auto command = std::ranges::find(commands, words[0], &Command::name);
  if (command == commands.end() && !wants_help)
    fail(CALZONE_ERROR_ARGUMENT, "unknown command ", in_quotes(words[0]),
         words[0][0] == '-' ? "; options follow the command" : "", "\nTry 'calzone --help'.");
  if (command == commands.end()) return show_text(help_of(commands));

  Request request(commands, *command, line);
  if (wants_help || !parse_words(words.subspan(1), request)) return show_text(help_of(*command));
  show_warnings_of(request);
  try {
    return command->run(request);
  } catch (const Error& error) {
    fail(error.code(), with_flags(request, error.what()));
  }
}

}  // namespace
}  // namespace calzone::tools

int main(int argc, char** argv) {
  using namespace calzone::tools;
  return run_program("calzone", [&] { return run({argv + 1, argv + argc}); });
}
