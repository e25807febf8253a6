#include "tools/calzone/help.hpp"

#include <algorithm>
#include <set>

#include "src/base/strings.hpp"

namespace calzone::tools {
namespace {

constexpr std::string_view kFooter =
    "\nResults go to standard output, and messages go to standard error. The exit status is 0 on\n"
    "success, 1 if nothing was found or a check found a wrong answer, and 2 after an error.\n"
    "An option that names an input, a field or a motif may be repeated.\n"
    "Put -- before a pattern that starts with a dash.\n";

// Formats one entry of the help in two columns. The right column wraps at spaces.
std::string help_line(std::string_view left, std::string_view right) {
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

std::string heading_of(const Argument& argument) {
  return concat(argument.names, argument.needs_value() ? " " : "", argument.value_name);
}

std::string description_of(const Argument& argument) {
  if (!argument.default_value.empty())
    return concat(argument.help, " (default ", argument.default_value, ")");
  return concat(argument.help, argument.is_required && argument.is_option() ? " (required)" : "");
}

std::string usage_of(const Command& command) {
  std::string usage = concat("calzone ", command.name, " [OPTIONS]");
  for (const Argument& one : command.arguments) {
    if (!one.is_option())
      usage += one.is_required ? concat(" ", one.names) : concat(" [", one.names, "]");
  }
  return usage;
}

std::string roff_line(std::string_view text) {
  return concat("\\&", with_backslashes(join(split(text, '\\'), "\\e"), "-"), "\n");
}

// `option` is a name, or a name and a value. The running command's own flags come first.
std::string flag_for(const Request& request, std::string_view option) {
  const std::string_view name = option.substr(0, option.find('='));
  for (const auto commands : {std::span(&request.command(), 1), std::span(request.commands())}) {
    for (const Command& command : commands) {
      for (const std::string_view wanted : {option, name}) {
        const auto found = std::ranges::find(command.arguments, wanted, &Argument::option_name);
        if (found == command.arguments.end()) continue;
        if (wanted == option) return std::string(found->name());
        return concat(found->name(), found->needs_value() ? " " : "=",
                      option.substr(name.size() + 1));
      }
    }
  }
  return concat("`", option, "`");
}

}  // namespace

std::string help_of(const Commands& commands) {
  std::string text = concat(
      "Compressed full-text indexes: count, locate and extract any substring.\n"
      "Usage: calzone [OPTIONS] [SUBCOMMAND]\n\nOptions:\n",
      help_line("-h,--help", "Print this help"), help_line("--version", "Print the version"),
      "\nSubcommands:\n");
  for (const Command& command : commands) text += help_line(command.name, command.help);
  return concat(text, kFooter);
}

std::string help_of(const Command& command) {
  const bool takes_h = std::ranges::any_of(command.arguments,
                                           [](const Argument& one) { return one.has_name("-h"); });
  std::string operands;
  std::string options = help_line(takes_h ? "--help" : "-h,--help", "Print this help");
  for (const Argument& one : command.arguments) {
    if (!one.help.empty())
      (one.is_option() ? options : operands) += help_line(heading_of(one), description_of(one));
  }
  return concat(command.help, "\nUsage: ", usage_of(command), "\n\nOperands:\n", operands,
                "\nOptions:\n", options, kFooter);
}

std::string manual_of(const Commands& commands) {
  std::string page;
  std::set<std::string> described;
  for (const Command& command : commands) {
    page += concat(".SS ", roff_line(usage_of(command)), roff_line(concat(command.help, ".")));
    std::vector<std::string_view> earlier;
    for (const Argument& one : command.arguments) {
      if (one.help.empty()) continue;
      const std::string entry =
          concat(".TP\n.B ", roff_line(heading_of(one)), roff_line(description_of(one) + "."));
      described.insert(entry).second ? void(page += entry) : earlier.push_back(one.name());
    }
    if (!earlier.empty())
      page += ".PP\n" + roff_line(concat("These are described above: ", join(earlier, ", "), "."));
  }
  return page;
}

std::string with_flags(const Request& request, std::string_view message) {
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
    out += message[at] == '`' && !inner.empty() ? flag_for(request, inner)
                                                : std::string(message.substr(at, end - at + 1));
    at = end;
  }
  return out;
}

}  // namespace calzone::tools
