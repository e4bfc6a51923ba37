#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "command_line.hpp"
#include "manuals.hpp"

namespace linklab {
namespace {

// Text that roff prints as it stands, so that a flag or an example can be pasted from the page.
std::string roff(std::string_view text) {
  std::string escaped = text.starts_with('.') ? "\\&" : "";
  for (const char letter : text) {
    constexpr std::string_view special = "\\-'`^~\"";
    constexpr std::array spellings = {"\\e", "\\-", "\\(aq", "\\(ga", "\\(ha", "\\(ti", "\\(dq"};
    const std::size_t place = special.find(letter);
    escaped += place == std::string_view::npos ? std::string(1, letter) : spellings.at(place);
  }
  return escaped;
}

std::string man_opening(std::string name, const std::string& summary, const std::string& synopsis) {
  std::ranges::replace(name, ' ', '-');
  return fmt::format(
      ".TH {0} 1 \"\" \"linklab {1}\" \"linklab manual\"\n.nh\n.ad l\n.SH NAME\n{0} \\- {2}\n.SH SYNOPSIS\n{3}\n"
      ".SH DESCRIPTION\n{4}\n",
      roff(name), LINKLAB_VERSION, roff(first_sentence(summary)), synopsis, roff(summary));
}

std::string man_closing(const std::string& name, const std::vector<Command::Example>& examples) {
  std::string page = examples.empty() ? "" : ".SH EXAMPLES\n";
  for (const auto& [purpose, line] : examples) page += fmt::format(".TP\n{}\n\\fB{}\\fR\n", roff(purpose), roff(line));
  std::vector<std::string> others;
  for (const std::string_view program : {"linklab", "linklab-tx", "linklab-rx"}) {
    if (program != name) others.push_back(fmt::format("\\fB{}\\fR(1)", roff(program)));
  }
  return page + fmt::format(
                    ".SH \"EXIT STATUS\"\n{}\n.SH \"SEE ALSO\"\n{}.\nThe guides are installed in\n"
                    ".IR share/doc/linklab .\n",
                    roff(exit_statuses), fmt::join(others, ", "));
}

}  // namespace

std::string command_man_page(const Program& program, const Command& command) {
  const std::string invocation = program.invocation(command);
  std::string page = man_opening(invocation, command.summary,
                                 fmt::format("\\fB{}\\fR [OPTIONS]{}", roff(invocation), operand_usage(command)));
  page += ".SH OPTIONS\n";
  for (const FlagGroup& group : all_groups(command)) {
    page += fmt::format(".SS \"{}\"\n", roff(group.title));
    for (const Flag& flag : group.flags) {
      page += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff("--" + flag.name), roff(flag.value_name),
                          roff(flag_help(flag)));
    }
  }
  return page + man_closing(invocation, command.examples);
}

std::string overview_man_page(const Program& program) {
  std::string page = man_opening(program.name, program.summary, "\\fB" + program.name + "\\fR COMMAND [OPTIONS]");
  page += ".SH COMMANDS\n";
  for (const Command& command : program.commands) {
    page += fmt::format(".TP\n.B {1}\n{2}\nSee\n.BR {0}\\-{1} (1).\n", program.name, command.name,
                        roff(first_sentence(command.summary)));
  }
  return page + man_closing(program.name, first_examples(program.commands));
}

}  // namespace linklab
