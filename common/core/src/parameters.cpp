#include "linklab/core/parameters.hpp"

#include <fmt/format.h>

#include <array>

#include "linklab/core/errors.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

// The value as the spec will show it. Throws UsageError.
std::string checked_value(const Parameter& parameter, const std::string& what, std::string_view text) {
  std::string plain = parameter.without_sum != nullptr ? parameter.without_sum(what, text) : std::string(text);
  switch (parameter.type) {
    case Parameter::flag:
      return parse_flag(what, text) ? "true" : "false";
    case Parameter::whole:
      parse_whole(what, plain, parameter.min_whole, parameter.max_whole);
      return lower_case(plain);
    case Parameter::real:
      return format_real(parse_real(what, text, parameter.min_real, parameter.max_real));
    case Parameter::choice:
      if (std::ranges::count(parameter.choices, lower_case(text)) == 0) {
        throw UsageError(fmt::format("{} cannot be {}. {}", what, in_quotes(text), suggest(text, parameter.choices)));
      }
      return lower_case(text);
    case Parameter::text:
    case Parameter::file:
      break;
  }
  return plain;
}

std::string unknown_parameter(std::string_view key, std::span<const Parameter> parameters) {
  std::vector<std::string> names;
  for (const Parameter& parameter : parameters) names.push_back(parameter.name);
  return fmt::format("there is no parameter {}. {}", in_quotes(key),
                     names.empty() ? "It takes none." : suggest(key, names));
}

Setting read_setting(std::string_view text, std::span<const Parameter> parameters) {
  const std::size_t equals = text.find('=');
  Setting setting{trimmed(text.substr(0, equals)), std::nullopt};
  if (equals != std::string_view::npos) setting.value = trimmed(text.substr(equals + 1));
  const auto known = std::ranges::find(parameters, lower_case(setting.key), &Parameter::name);
  if (known != parameters.end()) setting.parameter = &*known;
  return setting;
}

// A misspelt key counts, so that it is reported as one.
bool looks_like_setting(const Setting& setting) {
  const bool one_word = lower_case(setting.key).find_first_not_of("abcdefghijklmnopqrstuvwxyz_") == std::string::npos;
  return setting.parameter != nullptr || (setting.value && one_word);
}

}  // namespace

std::string_view Parameter::type_name() const {
  constexpr std::array names{"flag", "whole", "real", "choice", "text", "file"};
  return names.at(type);
}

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

Parameter file_parameter(std::string name, std::string help) {
  return {std::move(name), Parameter::file, "", std::move(help)};
}

Parameter convention(Parameter flag_or_choice) {
  flag_or_choice.is_convention = true;
  return flag_or_choice;
}

std::vector<Setting> split_settings(std::string_view settings, std::span<const Parameter> parameters) {
  std::vector<Setting> found;
  const char* path = nullptr;  // where the last setting's value began, if it names a file
  for (const std::string_view piece : split(settings, ':')) {
    if (trimmed(piece).empty()) continue;
    const Setting setting = read_setting(piece, parameters);
    if (path != nullptr && !looks_like_setting(setting)) {
      found.back().value = std::string_view(path, trimmed(piece).data() + trimmed(piece).size());
      continue;
    }
    found.push_back(setting);
    path = setting.is_path() ? setting.value.value_or("").data() : nullptr;
  }
  return found;
}

Args::Args(std::string scheme, std::span<const Parameter> parameters, std::string_view settings,
           Surroundings surroundings)
    : scheme_(std::move(scheme)), spec_(scheme_), surroundings_(surroundings) {
  for (const auto& [written_key, value, parameter] : split_settings(settings, parameters)) {
    const std::string key = lower_case(written_key);
    if (parameter == nullptr) refuse(unknown_parameter(key, parameters));
    if (!value) refuse(fmt::format("{0} needs a value: write {1}:{0}=VALUE", key, scheme_));
    if (values_.contains(key)) refuse(key + " is given twice");
    values_[key] = {checked_value(*parameter, scheme_ + ":" + key, *value), true};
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

const std::string& Args::text(const std::string& name) const {
  if (!values_.contains(name)) refuse(fmt::format("it reads {}, which is not among its .parameters", in_quotes(name)));
  return values_.at(name).text;
}

const std::string& Args::file(const std::string& name) const {
  const std::string& path = text(name);
  if (path.empty()) refuse(fmt::format("it needs a file: write {}:{}=FILE", scheme_, name));
  if (surroundings_.files == nullptr || !surroundings_.files->contains(path)) {
    refuse(fmt::format("the contents of {} were not supplied", in_quotes(path)));
  }
  return surroundings_.files->at(path);
}

void Args::refuse(std::string_view why) const { throw UsageError(fmt::format("{}: {}", scheme_, why)); }

}  // namespace linklab
