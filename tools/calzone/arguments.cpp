#include "tools/calzone/arguments.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "tools/common/program.hpp"

namespace calzone::tools {
namespace {

bool is_among(std::string_view word, std::string_view list) {
  return word.find(',') == std::string_view::npos &&
         concat(",", list, ",").find(concat(",", word, ",")) != std::string::npos;
}

// Words such as "-" and "---" are operands. So is "-5", unless the command has such options.
bool looks_like_option(std::string_view word, bool digits_count) {
  const bool is_long = word.starts_with("--");
  const size_t first = is_long ? 2 : 1;
  return word.starts_with('-') && word.size() > first &&
         std::string_view(is_long || digits_count ? "-! \n" : "-! \n0123456789")
                 .find(word[first]) == std::string_view::npos;
}

// Formats one entry of the help in two columns. The right column wraps at spaces.
std::string help_line(const std::string& left, std::string_view right) {
  constexpr size_t kColumn = 28;
  constexpr size_t kWidth = 70;
  const std::string gap = left.size() < kColumn ? std::string(kColumn - left.size(), ' ')
                                                : "\n" + std::string(kColumn + 2, ' ');
  std::string line = concat("  ", left, gap);
  for (size_t cut = 0; right.size() > kWidth && (cut = right.rfind(' ', kWidth)) != right.npos;
       right.remove_prefix(cut + 1))
    line += concat(right.substr(0, cut), "\n", std::string(kColumn + 2, ' '));
  return concat(line, right, "\n");
}

std::string help_of(const Program& program) {
  std::string text =
      concat(program.help, "\nUsage: ", program.name, " [OPTIONS] [SUBCOMMAND]\n\nOptions:\n",
             help_line("-h,--help", "Print this help"), help_line("--version", "Print the version"),
             "\nSubcommands:\n");
  for (const Command& command : program.commands) text += help_line(command.name, command.help);
  return concat(text, "\n", program.footer, "\n");
}

std::string help_of(const Program& program, const Command& command) {
  std::string usage = concat("Usage: ", program.name, " ", command.name, " [OPTIONS]");
  std::string operands;
  const bool takes_h = std::ranges::any_of(
      command.arguments, [](const Argument& one) { return is_among("-h", one.names); });
  std::string options = help_line(takes_h ? "--help" : "-h,--help", "Print this help");
  for (const Argument& argument : command.arguments) {
    const std::string word = concat(argument.names, argument.is_list ? "..." : "",
                                    argument.value_name.empty() ? "" : " ", argument.value_name);
    if (!argument.is_option()) {
      usage += argument.is_required ? concat(" ", word) : concat(" [", word, "]");
      operands += help_line(word, argument.help);
    } else if (!argument.help.empty()) {
      options += help_line(word, concat(argument.help, argument.is_required ? " (required)" : ""));
    }
  }
  return concat(command.help, "\n", usage, "\n\nOperands:\n", operands, "\nOptions:\n", options,
                "\n", program.footer, "\n");
}

class Parser {
 public:
  Parser(const Command& command, std::span<char* const> words) : command_(command), words_(words) {
    read_words();
  }

  bool wants_help() const { return wants_help_; }
  const std::string& complaint() const { return complaint_; }

  void take_arguments() const {
    for (const auto& [argument, value] : given_) argument->take(value);
  }

 private:
  // No argument is applied until all the words are parsed, so --help works despite other errors.
  void read_words() {
    const bool digits_count = std::ranges::any_of(command_.arguments, [](const Argument& one) {
      return is_among("-NUM", one.names) || is_among("-0", one.names);
    });
    for (bool has_options = true; !words_.empty();) {
      const std::string word = next_word();
      if (has_options && word == "--") {
        has_options = false;
      } else if (!has_options || !looks_like_option(word, digits_count)) {
        read_operand(word);
      } else {
        word.starts_with("--") ? read_long_option(word) : read_short_options(word);
      }
    }
    for (const Argument& argument : command_.arguments) {
      if (argument.is_required && !is_given(argument))
        complain(concat(last_name(argument.names), " is required"));
    }
  }

  std::string next_word() { return std::exchange(words_, words_.subspan(1)).front(); }
  bool is_given(const Argument& argument) const { return seen_.contains(&argument); }

  void complain(std::string complaint) {
    if (complaint_.empty()) complaint_ = std::move(complaint);
  }

  void give(const Argument& argument, std::string value) {
    seen_.insert(&argument);
    given_.emplace_back(&argument, std::move(value));
  }

  void give_next_word(const Argument& option) {
    if (words_.empty()) return complain(concat(last_name(option.names), " needs a value"));
    give(option, next_word());
  }

  const Argument* option_named(const std::string& name) {
    for (const Argument& argument : command_.arguments) {
      if (is_among(name, argument.names)) return &argument;
    }
    if (is_among(name, "-h,--help")) {
      wants_help_ = true;
    } else {
      complain(concat("unknown option ", in_quotes(name),
                      "; put -- before a name or a pattern that starts with a dash"));
    }
    return nullptr;
  }

  void read_operand(const std::string& word) {
    for (const Argument& argument : command_.arguments) {
      if (!argument.is_option() && (argument.is_list || !is_given(argument)))
        return give(argument, word);
    }
    complain(concat("the argument ", in_quotes(word), " was not expected"));
  }

  void read_long_option(const std::string& word) {
    const size_t equals = word.find('=');
    const Argument* const option = option_named(word.substr(0, equals));
    if (option == nullptr) return;
    if (equals != std::string::npos) return give(*option, word.substr(equals + 1));
    option->value_name.empty() ? give(*option, "") : give_next_word(*option);
  }

  void read_short_options(const std::string& word) {
    const auto number = std::ranges::find(command_.arguments, "-NUM", &Argument::names);
    for (size_t at = 1; at < word.size(); ++at) {
      const std::string digits = word.substr(at, word.find_first_not_of("0123456789", at) - at);
      if (!digits.empty() && number != command_.arguments.end()) {
        give(*number, digits);
        at += digits.size() - 1;
        continue;
      }
      const Argument* const option = option_named({'-', word[at]});
      if (option == nullptr) return;
      if (!option->value_name.empty())
        return at + 1 < word.size() ? give(*option, word.substr(at + 1)) : give_next_word(*option);
      give(*option, "");
    }
  }

  const Command& command_;
  std::span<char* const> words_;
  std::vector<std::pair<const Argument*, std::string>> given_;
  std::set<const Argument*> seen_;
  bool wants_help_ = false;
  std::string complaint_;
};

// `option` is a name, or a name and a value.
std::string flag_for(const Program& program, std::string_view option) {
  const size_t equals = std::min(option.find('='), option.size());
  std::string flag = concat("--", option.substr(0, equals));
  std::ranges::replace(flag, '_', '-');
  for (const Command& command : program.commands) {
    for (const Argument& argument : command.arguments) {
      if (!is_among(flag, argument.names)) continue;
      if (equals == option.size()) return flag;
      return concat(flag, argument.value_name.empty() ? "=" : " ", option.substr(equals + 1));
    }
  }
  return concat("`", option, "`");
}

}  // namespace

std::string with_flags(const Program& program, std::string_view message) {
  std::string out;
  for (size_t at = 0; at < message.size(); ++at) {
    // The user's own text is in single quotes, and stays as it is.
    const bool opens =
        message[at] == '`' || (message[at] == '\'' && (at == 0 || message[at - 1] == ' '));
    const size_t end = opens ? message.find(message[at], at + 1) : std::string_view::npos;
    if (end == std::string_view::npos) {
      out += message[at];
      continue;
    }
    const std::string_view inner = message.substr(at + 1, end - at - 1);
    out += message[at] == '`' ? flag_for(program, inner) : concat("'", inner, "'");
    at = end;
  }
  return out;
}

int run_command_line(const Program& program, std::span<char* const> words) {
  if (words.empty()) {
    tell(help_of(program));
    return kTrouble;
  }
  if (is_among(words[0], "--version")) {
    print(concat(program.name, " ", program.version, "\n"));
    return 0;
  }
  const bool wants_help = is_among(words[0], "-h,--help");
  if ((wants_help || is_among(words[0], "--")) && words.size() > 1) words = words.subspan(1);
  const auto command = std::ranges::find(program.commands, words[0], &Command::name);
  if (command == program.commands.end()) {
    if (!wants_help)
      fail(CALZONE_ERROR_ARGUMENT, "unknown command ", in_quotes(words[0]), "\nTry '", program.name,
           " --help'.");
    print(help_of(program));
    return 0;
  }
  const Parser parser(*command, words.subspan(1));
  if (wants_help || parser.wants_help()) {
    print(help_of(program, *command));
    return 0;
  }
  if (!parser.complaint().empty())
    fail(CALZONE_ERROR_ARGUMENT, parser.complaint(), "\nTry '", program.name, " ", command->name,
         " --help'.");
  parser.take_arguments();
  return command->run();
}

std::vector<std::string> spellings_of(const Argument& option) {
  std::vector<std::string> names;
  for (size_t start = 0; start < option.names.size() && option.names != "-NUM";
       start += names.back().size() + 1)
    names.push_back(option.names.substr(start, option.names.find(',', start) - start));
  return names;
}

bool flag_argument(std::string_view name, std::string value) {
  for (char& letter : value) letter = static_cast<char>(std::tolower(static_cast<uint8_t>(letter)));
  if (value.empty() || parse_number(value) > 0 || is_among(value, "true,yes,on,enable,t,y,+"))
    return true;
  if (is_among(value, "false,no,off,disable,f,n,-,0,-1")) return false;
  fail(CALZONE_ERROR_ARGUMENT, name, " takes no value, or true or false, not ", in_quotes(value));
}

}  // namespace calzone::tools
