#include "tools/calzone/completion.hpp"

#include "tools/common/program.hpp"

namespace calzone::tools {
namespace {

// Calls visit(option, name) for each name of the options that --help lists.
template <class Visit>
void for_each_spelling(const Command& command, Visit visit) {
  visit(Argument{"--help", "", "Print this help"}, "--help");
  for (const Argument& argument : command.arguments) {
    if (!argument.is_option() || argument.help.empty()) continue;
    for (const std::string& name : spellings_of(argument)) visit(argument, name);
  }
}

std::string with_backslashes(std::string_view text, std::string_view before) {
  std::string out;
  for (const char letter : text)
    (out += before.find(letter) == std::string_view::npos ? "" : "\\") += letter;
  return out;
}

std::string for_bash(const Program& program) {
  std::string commands;
  std::string cases;
  for (const Command& command : program.commands) {
    commands += command.name + " ";
    cases += concat("      ", command.name, ") words='");
    for_each_spelling(command,
                      [&](const Argument&, const std::string& name) { cases += name + " "; });
    cases += "' ;;\n";
  }
  return concat("_", program.name,
                "() {\n  local word=${COMP_WORDS[COMP_CWORD]} words=\n  if ((COMP_CWORD == 1)); "
                "then\n    words='",
                commands,
                "--help --version'\n  elif [[ $word == -* ]]; then\n    case ${COMP_WORDS[1]} in\n",
                cases,
                "    esac\n  fi\n  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- "
                "\"$word\")\n}\ncomplete -o default -F _",
                program.name, " ", program.name, "\n");
}

std::string for_zsh(const Program& program) {
  std::string commands;
  std::string cases;
  for (const Command& command : program.commands) {
    commands += concat("    ", shell_word(concat(command.name, ":", command.help)), "\n");
    cases += concat("    ", command.name, ") _arguments -s -S \\\n");
    for_each_spelling(command, [&](const Argument& option, const std::string& name) {
      const bool has_value = !option.value_name.empty();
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
  return concat("#compdef ", program.name, "\n_", program.name, "() {\n  local -a subcommands=(\n",
                commands,
                "  )\n  if ((CURRENT == 2)); then\n    _describe command subcommands\n    return\n "
                " fi\n  shift words\n  ((CURRENT--))\n  case $words[1] in\n",
                cases, "  esac\n}\nif [[ $zsh_eval_context[-1] == loadautofunc ]]; then _",
                program.name, " \"$@\"; else compdef _", program.name, " ", program.name, "; fi\n");
}

std::string for_fish(const Program& program) {
  const auto described = [](const std::string& help) {
    return concat(" -d '", with_backslashes(help, "'\\"), "'\n");
  };
  std::string script;
  for (const Command& command : program.commands) {
    script += concat("complete -c ", program.name, " -f -n __fish_use_subcommand -a ", command.name,
                     described(command.help));
    for_each_spelling(command, [&](const Argument& option, const std::string& name) {
      script +=
          concat("complete -c ", program.name, " -n '__fish_seen_subcommand_from ", command.name,
                 name.size() == 2 ? "' -s " : "' -l ", name.substr(name.size() == 2 ? 1 : 2),
                 option.value_name.empty() ? "" : " -r", described(option.help));
    });
  }
  return script;
}

}  // namespace

std::string completion_script(const Program& program, std::string_view shell) {
  if (shell == "bash") return for_bash(program);
  if (shell == "zsh") return for_zsh(program);
  if (shell != "fish")
    fail(CALZONE_ERROR_ARGUMENT, "the shell must be bash, zsh or fish, not ", in_quotes(shell));
  return for_fish(program);
}

}  // namespace calzone::tools
