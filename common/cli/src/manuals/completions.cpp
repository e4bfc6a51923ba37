#include <fmt/format.h>
#include <fmt/ranges.h>

#include "command_line.hpp"
#include "linklab/text/text.hpp"
#include "manuals.hpp"

namespace linklab {
namespace {

// The words that a flag's value may be, with spaces between them.
std::string value_words(const Flag& flag) { return fmt::to_string(fmt::join(flag.choices, " ")); }

bool takes_file(const Flag& flag) { return flag.form == Flag::file; }

// For all three shells. Help loses the characters that one of them would read as syntax.
std::string shell_quoted_help(const std::string& help) {
  std::string text = first_sentence(help);
  std::erase_if(text, [](char letter) { return std::string_view("'\\[]`").find(letter) != std::string_view::npos; });
  return text;
}

std::string bash_cases(const Command& command) {
  std::string cases, names;
  for (const Flag& flag : flags_of(all_groups(command))) {
    names += " --" + flag.name;
    if (flag.value_name.empty() || flag.form == Flag::optional_value) continue;
    const std::string action = takes_file(flag) ? "return" : fmt::format("words='{}'", value_words(flag));
    cases += fmt::format("      --{}) {} ;;\n", flag.name, action);
  }
  return fmt::format(
      "    case $previous in\n{}      *) [[ -z $word || $word == -* ]] || return; words='{}' ;;\n    esac", cases,
      trimmed(names));
}

std::string zsh_arguments(const Command& command) {
  std::string text = "_arguments";
  for (const Flag& flag : flags_of(all_groups(command))) {
    const std::string words = value_words(flag);
    const std::string action = takes_file(flag) ? "_files" : words.empty() ? " " : '(' + words + ')';
    const std::string value = flag.form == Flag::optional_value ? "::value:" : ":value:";
    text += fmt::format(" \\\n    '--{}{}[{}]{}'", flag.name, flag.value_name.empty() ? "" : "=",
                        shell_quoted_help(flag.help), flag.value_name.empty() ? "" : value + action);
  }
  return text + (command.operand.empty() ? "" : " '*:argument:_files'");
}

}  // namespace

std::string bash_completion(const Program& program) {
  std::string names, cases;
  for (const Command& command : program.commands) {
    names += command.name + ' ';
    cases += fmt::format("  {})\n{} ;;\n", program.has_commands() ? command.name : "*", bash_cases(command));
  }
  if (program.has_commands()) cases += fmt::format("  *) words='{}help --help --version' ;;\n", names);
  // A return with no words leaves the completion to bash, which offers files.
  return fmt::format(R"bash(_{0}() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}} words command=
  ((COMP_CWORD > 1)) && command=${{COMP_WORDS[1]}}
  [[ $word == = ]] && word=
  [[ $previous == = ]] && previous=${{COMP_WORDS[COMP_CWORD - 2]}}
  case $command in
{1}  esac
  compopt +o default 2>/dev/null
  local listed=${{word%"${{word##*[+,]}}"}}
  mapfile -t COMPREPLY < <(compgen -P "$listed" -W "$words" -- "${{word##*[+,]}}")
}}
complete -o default -F _{0} {0}
)bash",
                     program.name, cases);
}

std::string zsh_completion(const Program& program) {
  const std::string opening = "#compdef " + program.name + '\n';
  if (!program.has_commands()) return opening + zsh_arguments(program.commands.front()) + '\n';
  std::string names, cases;
  for (const Command& command : program.commands) {
    names += fmt::format("\n    '{}:{}'", command.name, shell_quoted_help(command.summary));
    cases += fmt::format("  {}) {} ;;\n", command.name, zsh_arguments(command));
  }
  return opening + fmt::format(R"zsh(if ((CURRENT == 2)); then
  local -a names=({})
  _describe command names
  return
fi
shift words
((CURRENT--))
case $words[1] in
{}esac
)zsh",
                               names, cases);
}

std::string fish_completion(const Program& program) {
  std::string text;
  for (const Command& command : program.commands) {
    std::string start = "complete -c " + program.name;
    if (program.has_commands()) {
      text += fmt::format("{} -n __fish_use_subcommand -f -a {} -d '{}'\n", start, command.name,
                          shell_quoted_help(command.summary));
      start += fmt::format(" -n '__fish_seen_subcommand_from {}'", command.name);
    }
    for (const Flag& flag : flags_of(all_groups(command))) {
      const bool needs_value = !flag.value_name.empty() && flag.form != Flag::optional_value;
      const std::string value = takes_file(flag) ? " -r" : fmt::format(" -x -a '{}'", value_words(flag));
      text +=
          fmt::format("{} -l {}{} -d '{}'\n", start, flag.name, needs_value ? value : "", shell_quoted_help(flag.help));
    }
  }
  return text;
}

}  // namespace linklab
