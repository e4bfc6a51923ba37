#include "command_line.hpp"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>

#include "linklab/console/log.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/core/text.hpp"

namespace linklab {
namespace {

const Flag* flag_spelt(std::string_view word, const std::vector<Flag>& flags) {
  const std::string_view name = word.substr(0, word.find('='));
  const auto found = std::ranges::find_if(flags, [&](const Flag& flag) { return "--" + flag.name == name; });
  return found == flags.end() ? nullptr : &*found;
}

[[noreturn]] void refuse_option(const Command& command, std::string_view word, const std::vector<Flag>& flags) {
  const std::string_view written = word.substr(0, word.find('='));
  std::vector<std::string> names;
  for (const Flag& flag : flags) names.push_back(flag.name);
  const auto guess = nearest(written.substr(std::min(written.find_first_not_of('-'), written.size())), names);

  std::string advice = guess ? fmt::format("Did you mean '--{}'? ", *guess) : "";
  if (!guess && command.operand == "text" && !word.starts_with("--"))
    advice = "Put -- before a message that begins with a dash. ";
  throw UsageError(fmt::format("unknown option {}. {}--help lists the options.", in_quotes(written), advice));
}

std::string bare_argument(const Command& command, const std::vector<std::string>& bare) {
  if (command.operand.empty()) {
    throw UsageError(fmt::format("unexpected argument {}: {} takes only options. --help lists them.",
                                 in_quotes(bare[0]), command.name));
  }
  if (command.many_operands) return fmt::format("{}", fmt::join(bare, std::string(1, operand_separator)));
  if (bare.size() > 1) {
    throw UsageError(fmt::format("unexpected argument {} after {}. Put quotes around a value that holds spaces.",
                                 in_quotes(bare[1]), in_quotes(bare[0])));
  }
  return bare[0];
}

bool looks_like_option(std::string_view word) {
  return word.size() > 1 && word[0] == '-' && (word[1] < '0' || word[1] > '9');
}

struct SortedWords {
  std::vector<std::string> options, bare;
};

// Keeps from CLI11 what it would misread: it takes "-hello" for -h, and gives "--text=" or "--output" the next flag
// as its value.
SortedWords sort_words(const Command& command, std::span<const std::string> words, const std::vector<Flag>& flags) {
  SortedWords sorted;
  for (auto next = words.begin(); next != words.end();) {
    const std::string word = *next == "-h" ? "--help" : *next;
    ++next;
    if (word == "--") {
      sorted.bare.insert(sorted.bare.end(), next, words.end());
      break;
    }
    if (!looks_like_option(word)) {
      sorted.bare.push_back(word);
      continue;
    }
    const Flag* flag = flag_spelt(word, flags);
    if (flag == nullptr) refuse_option(command, word, flags);
    const std::size_t equals = word.find('=');
    if (flag->value_name.empty()) {
      sorted.options.push_back(word);
    } else if (equals != std::string::npos) {
      sorted.options.insert(sorted.options.end(), {word.substr(0, equals), word.substr(equals + 1)});
    } else if (flag->value_name.starts_with('[') && (next == words.end() || looks_like_option(*next))) {
      sorted.options.insert(sorted.options.end(), {word, flag->default_value});  // brackets mark an optional value
    } else if (next != words.end() && flag_spelt(*next, flags) == nullptr) {
      sorted.options.insert(sorted.options.end(), {word, *next++});
    } else {
      throw UsageError(fmt::format("{0} needs a value: {0} {1}.", word, flag->value_name));
    }
  }
  return sorted;
}

Settings collect_options(std::vector<std::string> options, const std::vector<Flag>& flags) {
  CLI::App app;
  app.set_help_flag();
  for (const Flag& flag : flags) {
    const std::string name = "--" + flag.name;
    CLI::Option* option = flag.value_name.empty() ? app.add_flag(name) : app.add_option(name);
    option->allow_extra_args(false)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }
  try {
    std::ranges::reverse(options);  // CLI11 takes them from the back
    app.parse(options);
  } catch (const CLI::ParseError& error) {
    throw UsageError(printable(error.what()));
  }

  Settings settings;
  for (const Flag& flag : flags) {
    const std::vector<std::string>& values = app.get_option("--" + flag.name)->results();
    if (values.empty()) continue;
    if (values.front() != values.back())
      log_warning(fmt::format("--{} is given again; the last one counts", flag.name));
    settings[flag.name] = values.back();
  }
  return settings;
}

}  // namespace

Settings parse_command_line(const Command& command, std::span<const std::string> words) {
  const std::vector<Flag> flags = flags_of(all_groups(command));
  const SortedWords sorted = sort_words(command, words, flags);
  Settings settings = collect_options(sorted.options, flags);
  if (sorted.bare.empty() || settings.contains("help")) return settings;

  if (!settings.emplace(command.operand, bare_argument(command, sorted.bare)).second) {
    throw UsageError(fmt::format("unexpected argument {} beside --{}. Put quotes around a value that holds spaces.",
                                 in_quotes(sorted.bare[0]), command.operand));
  }
  return settings;
}

}  // namespace linklab
