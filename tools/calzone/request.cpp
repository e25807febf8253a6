#include "tools/calzone/request.hpp"

#include <algorithm>
#include <cctype>

#include "tools/common/program.hpp"

namespace calzone::tools {

bool Argument::has_name(std::string_view word) const {
  return std::ranges::count(split(names, ','), word) > 0;
}

std::string Argument::option_name() const {
  if (!option.empty() || !name().starts_with("--")) return std::string(option);
  std::string own(name().substr(2));
  std::ranges::replace(own, '-', '_');
  return own;
}

Command::Command(std::string_view own_name, std::string_view own_help,
                 int (*own_run)(const Request&), std::initializer_list<Group> groups)
    : name(own_name), help(own_help), run(own_run) {
  for (const Group group : groups) arguments.insert(arguments.end(), group);
}

Request::Request(const Commands& commands, const Command& command, std::span<char* const> words)
    : commands_(commands), command_(command), words_(words) {
  for (const Argument& argument : command.arguments) {
    if (!argument.default_value.empty()) give(argument, std::string(argument.default_value));
  }
}

void Request::give(const Argument& argument, std::string value) {
  if (argument.value_name == "N") number_argument(argument.name(), value);
  if (argument.is_option() && argument.value_name.empty()) {
    std::string lower = value;
    for (char& letter : lower) letter = static_cast<char>(std::tolower(letter & 0xff));
    const std::optional<bool> is_set = value.empty() ? true : flag_value(lower);
    if (!is_set)
      fail(CALZONE_ERROR_ARGUMENT, argument.name(), " takes no value, or true or false, not ",
           in_quotes(value));
    value = *is_set ? "1" : "0";
  }
  values_.push_back({&argument, std::move(value)});
}

const Request::Value* Request::last(std::string_view name) const {
  for (size_t at = values_.size(); at-- > 0;) {
    if (values_[at].argument->name() == name) return &values_[at];
  }
  const auto has_it = [&](const Command& command) {
    return std::ranges::any_of(command.arguments,
                               [&](const Argument& one) { return one.names.ends_with(name); });
  };
  if (!has_it(command_) && std::ranges::none_of(commands_, has_it))
    fail(CALZONE_ERROR_INTERNAL, "no command has the argument ", name);
  return nullptr;
}

bool Request::flag(std::string_view name) const { return text(name) == "1"; }

const std::string& Request::text(std::string_view name) const {
  static const std::string none;
  const Value* const value = last(name);
  return value == nullptr ? none : value->text;
}

uint64_t Request::number(std::string_view name, uint64_t otherwise) const {
  return has(name) ? number_argument(name, text(name)) : otherwise;
}

std::vector<std::string> Request::list(std::string_view name) const {
  std::vector<std::string> texts;
  if (!has(name)) return texts;
  for (const auto& [argument, text] : values_) {
    if (argument->name() == name) texts.push_back(text);
  }
  return texts;
}

std::string_view Request::last_of(std::initializer_list<std::string_view> names) const {
  const Value* latest = nullptr;
  for (const std::string_view name : names) latest = std::max(latest, last(name), std::less());
  return latest == nullptr || (latest->argument->value_name.empty() && latest->text == "0")
             ? ""
             : latest->argument->name();
}

std::string Request::options(std::initializer_list<Group> groups) const {
  std::string all;
  for (const Value& value : values_) {
    const auto has_it = [&](Group group) {
      return std::ranges::count(group, value.argument->names, &Argument::names) > 0;
    };
    if (std::ranges::none_of(groups, has_it)) continue;
    const std::string option = value.argument->option_name();
    if (option.find('=') == std::string::npos) {
      all += concat(" ", option, "=", quoted_option(value.text));
    } else if (value.text == "1") {
      all += " " + option;
    }
  }
  return all;
}

}  // namespace calzone::tools
