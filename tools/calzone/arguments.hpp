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
  // "-m,--max" for an option, or "FILE" for an operand.
  std::string names;
  // What --help calls an option's value. A flag has none.
  std::string value_name;
  // An option without help is not listed.
  std::string help;
  // Called for each use, in order, so the last value of a repeated option counts. A flag gets what
  // follows its '=', or the empty string.
  std::function<void(const std::string& value)> take;
  bool is_required = false;
  // An operand that takes all the remaining words.
  bool is_list = false;

  bool is_option() const { return names.starts_with('-'); }
};

struct Command {
  std::string name;
  std::string help;
  std::function<int()> run;
  std::deque<Argument> arguments = {};
  // Options such as -0, -5 and -h mean what `arguments` says only beside one of these arguments,
  // which are listed by their last names. Otherwise the first two are operands, and -h asks for
  // help. An argument named -NUM takes any digits.
  std::string deciding = {};
};

struct Program {
  std::string name;
  std::string version;
  std::string help;
  std::string footer;
  std::deque<Command> commands = {};
};

// Runs the command that the words name, or prints help. Gives the exit status.
int run_command_line(const Program& program, std::span<char* const> words);

// The names of an option, but for -NUM.
std::vector<std::string> spellings_of(const Argument& option);

// The value of a flag such as --json or --json=false.
bool flag_argument(std::string_view name, std::string value);

}  // namespace calzone::tools
