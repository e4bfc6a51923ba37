#include "linklab/core/parameters.hpp"

#include <fmt/format.h>

#include "linklab/core/errors.hpp"
#include "linklab/core/numbers.hpp"
#include "linklab/core/text.hpp"

namespace linklab {
namespace {

// The value as the spec will show it. Throws UsageError.
std::string checked_value(const Parameter& parameter, const std::string& what, std::string_view text) {
  switch (parameter.type) {
    case Parameter::flag:
      return parse_flag(what, text) ? "true" : "false";
    case Parameter::whole:
      parse_whole(what, text, parameter.min_whole, parameter.max_whole);
      return lower_case(text);
    case Parameter::real:
      return format_real(parse_real(what, text, parameter.min_real, parameter.max_real));
    case Parameter::choice:
      if (std::ranges::count(parameter.choices, lower_case(text)) == 0) {
        throw UsageError(fmt::format("{} cannot be {}. {}", what, in_quotes(text), suggest(text, parameter.choices)));
      }
      return lower_case(text);
    case Parameter::text:
      break;
  }
  return std::string(text);
}

std::string unknown_parameter(std::string_view key, std::span<const Parameter> parameters) {
  std::vector<std::string> names;
  for (const Parameter& parameter : parameters) names.push_back(parameter.name);
  return fmt::format("there is no parameter {}. {}", in_quotes(key),
                     names.empty() ? "It takes none." : suggest(key, names));
}

}  // namespace

Parameter flag_parameter(std::string name, bool default_value, std::string help) {
  return {std::move(name), Parameter::flag, default_value ? "true" : "false", std::move(help)};
}

Parameter whole_parameter(std::string name, std::string default_value, std::uint64_t min, std::uint64_t max,
                          std::string help) {
  return {std::move(name), Parameter::whole, std::move(default_value), std::move(help), min, max};
}

Parameter real_parameter(std::string name, double default_value, double min, double max, std::string help) {
  return {std::move(name), Parameter::real, format_real(default_value), std::move(help), 0, 0, min, max};
}

Parameter choice_parameter(std::string name, std::string default_value, std::vector<std::string> choices,
                           std::string help) {
  Parameter parameter{std::move(name), Parameter::choice, std::move(default_value), std::move(help)};
  parameter.choices = std::move(choices);
  return parameter;
}

Parameter text_parameter(std::string name, std::string help) {
  return {std::move(name), Parameter::text, "", std::move(help)};
}

Args::Args(std::string scheme, std::span<const Parameter> parameters, std::string_view settings,
           Surroundings surroundings)
    : scheme_(std::move(scheme)), spec_(scheme_), surroundings_(surroundings) {
  for (const std::string_view setting : split(settings, ':')) {
    if (trimmed(setting).empty()) continue;
    const std::size_t equals = setting.find('=');
    const std::string key = lower_case(trimmed(setting.substr(0, equals)));
    const auto parameter = std::ranges::find(parameters, key, &Parameter::name);
    if (parameter == parameters.end()) refuse(unknown_parameter(key, parameters));
    if (equals == std::string_view::npos) refuse(fmt::format("{0} needs a value: write {1}:{0}=VALUE", key, scheme_));
    if (values_.contains(key)) refuse(key + " is given twice");
    values_[key] = {checked_value(*parameter, scheme_ + ":" + key, trimmed(setting.substr(equals + 1))), true};
  }
  for (const Parameter& parameter : parameters) {
    const auto [value, defaulted] = values_.try_emplace(parameter.name, Value{parameter.default_value});
    if (!defaulted) spec_ += fmt::format(":{}={}", parameter.name, value->second.text);
  }
}

bool Args::given(const std::string& name) const { return values_.at(name).given; }

bool Args::flag(const std::string& name) const { return parse_flag(name, text(name)); }

std::uint64_t Args::whole(const std::string& name) const {
  return parse_whole(name, text(name), 0, std::numeric_limits<std::uint64_t>::max());
}

double Args::real(const std::string& name) const {
  return parse_real(name, text(name), std::numeric_limits<double>::lowest(), std::numeric_limits<double>::max());
}

const std::string& Args::text(const std::string& name) const { return values_.at(name).text; }

void Args::refuse(std::string_view why) const { throw UsageError(fmt::format("{}: {}", scheme_, why)); }

}  // namespace linklab
