#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <type_traits>

#include "linklab/link/option_table.hpp"
#include "linklab/text/text.hpp"

namespace linklab {

// Where an option's value lies in LinkOptions or ChannelOptions.
template <class Options>
struct Member {
  std::function<OptionValue(const Options&)> get;
  std::function<void(Options&, const OptionValue&)> set;
};

template <class Options, class Value>
Member<Options> member(Value Options::*field) {
  using Stored = std::conditional_t<std::is_same_v<Value, std::size_t>, std::uint64_t, Value>;
  return {[=](const Options& options) { return OptionValue(std::in_place_type<Stored>, options.*field); },
          [=](Options& options, const OptionValue& value) { options.*field = std::get<Stored>(value); }};
}

template <class Options>
struct OptionRows {
  std::vector<OptionSpec> specs;
  std::vector<Member<Options>> members;

  void add(OptionSpec spec, Member<Options> place) {
    specs.push_back(std::move(spec));
    members.push_back(std::move(place));
  }

  // Throws UsageError.
  [[nodiscard]] std::size_t row_of(const std::string& name) const {
    const auto found = std::ranges::find(specs, name, &OptionSpec::name);
    if (found != specs.end()) return static_cast<std::size_t>(found - specs.begin());
    std::vector<std::string> names;
    names.reserve(specs.size());
    for (const OptionSpec& spec : specs) names.push_back(spec.name);
    refuse_unknown_option(name, names);
  }

  [[nodiscard]] Options parse(const Settings& settings, Options options) const {
    for (const auto& [name, text] : settings) {
      const std::size_t row = row_of(name);
      members[row].set(options, specs[row].parse(text));
    }
    return options;
  }

  void check(const Options& options) const {
    for (std::size_t row = 0; row < specs.size(); ++row) specs[row].check(members[row].get(options));
  }
};

}  // namespace linklab
