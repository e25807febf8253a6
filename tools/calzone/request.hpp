// The table of commands and their arguments, and the values that a command line gives to them.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <vector>

namespace calzone::tools {

struct Argument {
  // "-m,--max" for an option, "FILE" for an operand, or "FILE..." for one that takes the remaining
  // words. The name -NUM stands for a dash and any digits.
  std::string_view names;
  // Empty for a flag or an operand. N is a whole number. A value in brackets is optional.
  std::string_view value_name;
  // An option with empty help is not listed.
  std::string_view help;
  // The library's option, if it is not named like the argument. A flag may give whole options here,
  // with their values.
  std::string_view option = {};
  std::string_view default_value = {};
  bool is_required = false;

  // The name by which messages and a Request refer to the argument.
  constexpr std::string_view name() const { return names.substr(names.rfind(',') + 1); }
  bool is_option() const { return names.starts_with('-'); }
  bool needs_value() const { return !value_name.empty() && !value_name.starts_with('['); }
  bool has_name(std::string_view word) const;
  std::string option_name() const;
};

constexpr Argument required(Argument argument) {
  argument.is_required = true;
  return argument;
}

using Group = std::initializer_list<Argument>;

class Request;

struct Command {
  Command(std::string_view own_name, std::string_view own_help, int (*own_run)(const Request&),
          std::initializer_list<Group> groups);

  std::string_view name;
  std::string_view help;
  int (*run)(const Request& request);  // returns the exit status
  std::vector<Argument> arguments;
};

using Commands = std::vector<Command>;

// It is an internal error to ask for a name that no command has.
class Request {
 public:
  Request(const Commands& commands, const Command& command, std::span<char* const> words);

  const Commands& commands() const { return commands_; }
  const Command& command() const { return command_; }
  // The whole command line, without the program's name.
  std::span<char* const> words() const { return words_; }

  // Fails if the value does not suit the argument.
  void give(const Argument& argument, std::string value);

  bool has(std::string_view name) const { return last(name) != nullptr; }
  // These three use the last value.
  bool flag(std::string_view name) const;
  const std::string& text(std::string_view name) const;
  uint64_t number(std::string_view name, uint64_t otherwise = 0) const;
  std::vector<std::string> list(std::string_view name) const;
  // Of competing options, returns the one that was given last, unless it is a flag that is false.
  std::string_view last_of(std::initializer_list<std::string_view> names) const;

  // Returns the values of these arguments as options for the library, each after a space.
  std::string options(std::initializer_list<Group> groups) const;

 private:
  struct Value {
    const Argument* argument;
    std::string text;  // "1" or "0" for a flag
  };

  const Value* last(std::string_view name) const;

  const Commands& commands_;
  const Command& command_;
  std::span<char* const> words_;
  std::vector<Value> values_;
};

}  // namespace calzone::tools
