#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "command_line.hpp"
#include "linklab/process/terminal.hpp"
#include "linklab/terminal/columns.hpp"
#include "manuals.hpp"

namespace linklab {
namespace {

std::size_t help_width() { return std::min<std::size_t>(Terminal::standard_output().width, 120); }

std::string group_help(const FlagGroup& group) {
  std::vector<Definition> rows;
  for (const Flag& flag : group.flags) {
    const std::string value = flag.value_name.empty() ? "" : " " + flag.value_name;
    rows.push_back({"--" + flag.name + value, flag_help(flag)});
  }
  return fmt::format("\n{}:\n{}", group.title, definition_list(rows, help_width()));
}

std::string examples_help(const std::vector<Command::Example>& examples) {
  std::string text = examples.empty() ? "" : "\nExamples:\n";
  for (const auto& [purpose, line] : examples)
    text += fmt::format("{}    {}\n", paragraph(purpose, 2, help_width()), line);
  return text;
}

}  // namespace

std::string first_sentence(const std::string& text) {
  const std::string sentence = text.substr(0, text.find(". "));
  return sentence.ends_with('.') ? sentence : sentence + '.';
}

std::string flag_help(const Flag& flag) {
  return flag.help + (flag.default_value.empty() ? "" : " Default: " + flag.default_value + ".");
}

std::string operand_usage(const Command& command) {
  std::string operand = command.operand.empty() ? "" : " [" + command.operand + (command.many_operands ? "...]" : "]");
  for (char& letter : operand) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  return operand;
}

std::vector<Command::Example> first_examples(std::span<const Command> commands) {
  std::vector<Command::Example> examples;
  for (const Command& command : commands) {
    if (!command.examples.empty()) examples.push_back(command.examples.front());
  }
  return examples;
}

std::string command_help(const Program& program, const Command& command) {
  std::string text = fmt::format("Usage: {} [OPTIONS]{}\n\n", program.invocation(command), operand_usage(command));
  text += paragraph(command.summary, 0, help_width());
  for (const FlagGroup& group : all_groups(command)) text += group_help(group);
  return text + examples_help(command.examples) + '\n' +
         paragraph(fmt::format("Exit status: {}", exit_statuses), 0, help_width());
}

std::string overview_help(const Program& program) {
  std::vector<Definition> rows;
  for (const Command& command : program.commands) rows.push_back({command.name, first_sentence(command.summary)});
  return fmt::format(
      "Usage: {0} COMMAND [OPTIONS]\n\n{1}\nCommands:\n{2}{3}\n`{0} COMMAND --help` lists its options.\n", program.name,
      paragraph(program.summary, 0, help_width()), definition_list(rows, help_width()),
      examples_help(first_examples(program.commands)));
}

}  // namespace linklab
