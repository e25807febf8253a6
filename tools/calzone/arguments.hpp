// The command line: a table of commands and their arguments, its parser, and its help.
//
// Every word reaches the program as it was typed. A word is an option only if it comes before "--"
// and starts with a dash and a character that could begin an option's name.
#pragma once

#include <deque>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace calzone::tools {

struct Argument {
  // "-m,--max" for an option, or "FILE" for an operand. An option named -NUM accepts any digits.
  std::string names;
  // The name of an option's value in --help. Empty for a flag.
  std::string value_name;
  // An option with empty help is not listed in --help.
  std::string help;
  // Called in order for each use of the argument, so a repeated option keeps its last value. A flag
  // receives the text after its '=', or the empty string.
  std::function<void(const std::string& value)> take;
  bool is_required = false;
  // Whether this operand consumes all the remaining words.
  bool is_list = false;

  bool is_option() const { return names.starts_with('-'); }
};

// Returns the last of an argument's names, which messages use.
inline std::string last_name(const std::string& names) {
  return names.substr(names.rfind(',') + 1);
}

struct Command {
  std::string name;
  std::string help;
  std::function<int()> run;
  std::deque<Argument> arguments = {};
};

struct Program {
  std::string name;
  std::string version;
  std::string help;
  std::string footer;
  std::deque<Command> commands = {};
};

// Parses the words and runs their command, or prints help. Returns the exit status.
int run_command_line(const Program& program, std::span<char* const> words);

// Rewrites a message of the library for the command. The options that it names in backquotes become
// flags, so that `format=bed` becomes --format bed.
std::string with_flags(const Program& program, std::string_view message);

// Returns all the names of an option. -NUM has none.
std::vector<std::string> spellings_of(const Argument& option);

// Parses the value of a flag, as in --json or --json=false.
bool flag_argument(std::string_view name, std::string value);

}  // namespace calzone::tools
