#include "tools/calzone/parser.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "tools/common/program.hpp"

namespace calzone::tools {
namespace {

// Words such as "-" and "---" are operands. So is "-5", unless the command has such options.
bool looks_like_option(std::string_view word, bool digits_count) {
  const bool is_long = word.starts_with("--");
  const size_t first = is_long ? 2 : 1;
  return word.starts_with('-') && word.size() > first &&
         std::string_view(is_long || digits_count ? "-! \n" : "-! \n0123456789")
                 .find(word[first]) == std::string_view::npos;
}

class Parser {
 public:
  Parser(const Command& command, std::span<char* const> words) : command_(command), words_(words) {
    const bool digits_count = find("-NUM") != nullptr || find("-0") != nullptr;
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
      if (argument.is_required && !seen_.contains(&argument))
        complain(concat(split(argument.name(), '.')[0], " is required"));
    }
  }

  bool give_to(Request& request) const {
    if (wants_help_) return false;
    if (!complaint_.empty())
      fail(CALZONE_ERROR_ARGUMENT, complaint_, "\nTry 'calzone ", command_.name, " --help'.");
    for (const auto& [argument, value] : given_) request.give(*argument, value);
    return true;
  }

 private:
  std::string next_word() { return std::exchange(words_, words_.subspan(1)).front(); }

  void complain(std::string complaint) {
    if (complaint_.empty()) complaint_ = std::move(complaint);
  }

  void give(const Argument& argument, std::string value) {
    seen_.insert(&argument);
    given_.emplace_back(&argument, std::move(value));
  }

  void give_next_word(const Argument& option) {
    if (words_.empty()) return complain(concat(option.name(), " needs a value"));
    give(option, next_word());
  }

  const Argument* find(std::string_view name) const {
    for (const Argument& argument : command_.arguments) {
      if (argument.has_name(name)) return &argument;
    }
    return nullptr;
  }

  const Argument* option_named(const std::string& name) {
    if (const Argument* const option = find(name)) return option;
    wants_help_ = wants_help_ || name == "-h" || name == "--help";
    complain(concat("unknown option ", in_quotes(name),
                    "; put -- before a name or a pattern that starts with a dash"));
    return nullptr;
  }

  void read_operand(const std::string& word) {
    for (const Argument& argument : command_.arguments) {
      if (!argument.is_option() && (argument.names.ends_with("...") || !seen_.contains(&argument)))
        return give(argument, word);
    }
    complain(concat("the argument ", in_quotes(word), " was not expected"));
  }

  void read_long_option(const std::string& word) {
    const size_t equals = word.find('=');
    const Argument* const option = option_named(word.substr(0, equals));
    if (option == nullptr) return;
    if (equals != std::string::npos) return give(*option, word.substr(equals + 1));
    option->needs_value() ? give_next_word(*option) : give(*option, "");
  }

  void read_short_options(const std::string& word) {
    const Argument* const number = find("-NUM");
    for (size_t at = 1; at < word.size(); ++at) {
      const std::string digits = word.substr(at, word.find_first_not_of("0123456789", at) - at);
      if (!digits.empty() && number != nullptr) {
        give(*number, digits);
        at += digits.size() - 1;
        continue;
      }
      const Argument* const option = option_named(
          concat("-", word.substr(at, std::max<size_t>(1, utf8_length(word.substr(at))))));
      if (option == nullptr) return;
      if (option->needs_value())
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

}  // namespace

bool parse_words(std::span<char* const> words, Request& request) {
  return Parser(request.command(), words).give_to(request);
}

}  // namespace calzone::tools
