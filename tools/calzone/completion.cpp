// The command completion.
#include "tools/calzone/commands.hpp"
#include "tools/common/program.hpp"

namespace calzone::tools {
namespace {

// Calls visit(option, name) for each name of the options that --help lists.
template <class Visit>
void for_each_spelling(const Command& command, Visit visit) {
  visit(Argument{"--help", "", "Print this help"}, "--help");
  for (const Argument& argument : command.arguments) {
    if (!argument.is_option() || argument.help.empty()) continue;
    for (const std::string_view name : split(argument.names, ',')) {
      if (name != "-NUM") visit(argument, std::string(name));
    }
  }
}

std::string for_bash(const Commands& all) {
  std::string commands;
  std::string cases;
  for (const Command& command : all) {
    commands += concat(command.name, " ");
    cases += concat("      ", command.name, ") words='");
    for_each_spelling(command,
                      [&](const Argument&, const std::string& name) { cases += name + " "; });
    cases += "' ;;\n";
  }
  return concat(
      "_calzone() {\n  local word=${COMP_WORDS[COMP_CWORD]} words=\n  if ((COMP_CWORD == 1)); "
      "then\n    words='",
      commands, "--help --version'\n  elif [[ $word == -* ]]; then\n    case ${COMP_WORDS[1]} in\n",
      cases,
      "    esac\n  fi\n  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- "
      "\"$word\")\n}\ncomplete -o default -F _calzone calzone\n");
}

std::string for_zsh(const Commands& all) {
  std::string commands;
  std::string cases;
  for (const Command& command : all) {
    commands += concat("    ", shell_word(concat(command.name, ":", command.help)), "\n");
    cases += concat("    ", command.name, ") _arguments -s -S \\\n");
    for_each_spelling(command, [&](const Argument& option, const std::string& name) {
      const bool has_value = option.needs_value();
      cases +=
          concat("      ",
                 shell_word(concat("*", name,
                                   !has_value         ? ""
                                   : name.size() == 2 ? "+"
                                                      : "=",
                                   "[", with_backslashes(option.help, "[]:\\"), "]",
                                   has_value ? concat(":", option.value_name, ":_files") : "")),
                 " \\\n");
    });
    cases += "      '*:file:_files' ;;\n";
  }
  return concat("#compdef calzone\n_calzone() {\n  local -a subcommands=(\n", commands,
                "  )\n  if ((CURRENT == 2)); then\n    _describe command subcommands\n    return\n "
                " fi\n  shift words\n  ((CURRENT--))\n  case $words[1] in\n",
                cases,
                "  esac\n}\nif [[ $zsh_eval_context[-1] == loadautofunc ]]; then _calzone \"$@\"; "
                "else compdef _calzone calzone; fi\n");
}

std::string for_fish(const Commands& all) {
  const auto described = [](std::string_view help) {
    return concat(" -d '", with_backslashes(help, "'\\"), "'\n");
  };
  std::string script;
  for (const Command& command : all) {
    script += concat("complete -c calzone -f -n __fish_use_subcommand -a ", command.name,
                     described(command.help));
    for_each_spelling(command, [&](const Argument& option, const std::string& name) {
      script += concat("complete -c calzone -n '__fish_seen_subcommand_from ", command.name,
                       name.size() == 2 ? "' -s " : "' -l ", name.substr(name.size() == 2 ? 1 : 2),
                       option.needs_value() ? " -r" : "", described(option.help));
    });
  }
  return script;
}

int print_completion(const Request& request) {
  const std::string& shell = request.text("SHELL");
  if (shell != "bash" && shell != "zsh" && shell != "fish")
    fail(CALZONE_ERROR_ARGUMENT, "the shell must be bash, zsh or fish, not ", in_quotes(shell));
  print((shell == "bash" ? for_bash : shell == "zsh" ? for_zsh : for_fish)(request.commands()));
  return 0;
}

}  // namespace

Commands completion_commands() {
  return {{"completion",
           "Print a shell completion script",
           print_completion,
           {{required({"SHELL", "", "bash, zsh or fish"})}}}};
}

}  // namespace calzone::tools
