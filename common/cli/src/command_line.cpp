#include "command_line.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "linklab/core/errors.hpp"
#include "linklab/process/log.hpp"
#include "linklab/text/text.hpp"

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
  std::string advice =
      did_you_mean(written.substr(std::min(written.find_first_not_of('-'), written.size())), names, "--");
  if (advice.empty() && command.operand == "text" && !word.starts_with("--"))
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

}  // namespace

// A value may be a message, so it is kept byte for byte. The usual libraries read brackets, quotes and dashes in one.
Settings parse_command_line(const Command& command, std::span<const std::string> words) {
  const std::vector<Flag> flags = flags_of(all_groups(command));
  Settings settings;
  std::vector<std::string> bare;
  const auto set = [&](const Flag& flag, const std::string& value) {
    const auto [known, is_new] = settings.try_emplace(flag.name, value);
    if (!is_new && known->second != value)
      log_warning(fmt::format("--{} is given again; the last one counts", flag.name));
    known->second = value;
  };
  for (auto next = words.begin(); next != words.end();) {
    const std::string word = *next == "-h" ? "--help" : *next;
    ++next;
    if (word == "--") {
      bare.insert(bare.end(), next, words.end());
      break;
    }
    if (!looks_like_option(word)) {
      bare.push_back(word);
      continue;
    }
    const Flag* flag = flag_spelt(word, flags);
    if (flag == nullptr) refuse_option(command, word, flags);
    const std::size_t equals = word.find('=');
    if (flag->value_name.empty() && (equals == std::string::npos || equals + 1 == word.size())) {
      set(*flag, "true");
    } else if (equals != std::string::npos) {
      set(*flag, word.substr(equals + 1));
    } else if (flag->form == Flag::optional_value && (next == words.end() || looks_like_option(*next))) {
      set(*flag, flag->default_value);
    } else if (next != words.end() && flag_spelt(*next, flags) == nullptr) {
      set(*flag, *next++);
    } else {
      throw UsageError(fmt::format("{0} needs a value: {0} {1}.", word, flag->value_name));
    }
  }
  if (bare.empty() || settings.contains("help")) return settings;

  if (!settings.emplace(command.operand, bare_argument(command, bare)).second) {
    throw UsageError(fmt::format("unexpected argument {} beside --{}. Put quotes around a value that holds spaces.",
                                 in_quotes(bare[0]), command.operand));
  }
  return settings;
}

}  // namespace linklab
