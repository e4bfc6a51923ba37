#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "linklab/core/parameters.hpp"

namespace linklab {

// One row of the option table. Flags, configs, sweeps, result columns, completions and the page all read it.
struct OptionSpec {
  enum Type : std::uint8_t { flag, whole, real, choice, scheme, positions, text };
  enum Group : std::uint8_t { link, noise, cable, damage, seed, experiment, arq };

  static constexpr std::size_t max_positions = 65536;
  // Room for the longest path. Cutting a spec into its schemes takes more than linear time, and a peer may send one.
  static constexpr std::size_t max_spec_bytes = 8192;

  std::string name;  // the flag's, without the dashes
  Type type = real;
  std::string placeholder = {};       // stands for the value in help, such as "DB"
  std::string title = {}, unit = {};  // for an axis or a control, such as "Eb/N0" and "dB"
  double min = 0, max = 0;            // of a number
  std::vector<std::string> choices = {};
  OptionValue default_value = {};
  std::string typical_range = {};  // with which the page begins a sweep of it, such as "0:1:12"
  std::string needs = {};          // another option, without which it does nothing
  std::string help;
  Group group = link;
  bool in_first_release = false;  // any other stays off the wire while it is at its default

  // For text: its usual spelling, which is empty for none. Throws UsageError.
  std::string (*respell)(std::string_view words) = nullptr;

  // Both throw OptionError.
  [[nodiscard]] OptionValue parse(std::string_view words) const;
  void check(const OptionValue& value) const;

  [[nodiscard]] bool is_number() const { return type == whole || type == real; }
  [[nodiscard]] OptionValue zero() const;          // false, 0, the first choice, or an empty list
  [[nodiscard]] std::string default_text() const;  // for help; empty where it goes without saying, as 0 does
  [[nodiscard]] std::string column() const;        // in results, such as "clock_ppm" or "ebn0_db"
  [[nodiscard]] std::string_view type_name() const;
  [[nodiscard]] std::string_view group_name() const;
};

// Throws UsageError, with the nearest of the known names.
[[noreturn]] void refuse_unknown_option(std::string_view name, std::span<const std::string> known);

// As a user would write it; empty for no value.
std::string value_text(const OptionValue& value);

}  // namespace linklab
