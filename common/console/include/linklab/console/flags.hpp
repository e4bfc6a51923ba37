#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "linklab/link/option_table.hpp"

namespace linklab {

struct Flag {
  enum Form : std::uint8_t { one_value, file, list, optional_value };

  std::string name;        // without the dashes
  std::string value_name;  // such as "FILE"; empty for a switch
  std::string help;
  std::string default_value = {};         // as a user would write it; --help shows it
  std::vector<std::string> choices = {};  // for shell completion, where the value is one of a few words
  Form form = one_value;
};

struct FlagGroup {
  std::string title;
  std::vector<Flag> flags;
  bool exclusive = false;  // at most one may be given, and one on the command line replaces any in a config
};

// What a command was given, as text: its flags over its config.
class Arguments {
 public:
  explicit Arguments(Settings given, Settings defaults = {})
      : given_(std::move(given)), defaults_(std::move(defaults)) {}

  [[nodiscard]] bool has(const std::string& name) const { return given_.contains(name); }
  [[nodiscard]] std::optional<std::string> find(const std::string& name) const;

  // These fall back on the flag's default. They throw a UsageError that names the flag.
  [[nodiscard]] const std::string& text(const std::string& name) const;
  [[nodiscard]] std::uint64_t whole(const std::string& name, std::uint64_t min, std::uint64_t max) const;
  [[nodiscard]] double real(const std::string& name, double min, double max) const;
  [[nodiscard]] bool is_on(const std::string& name) const;  // a switch

  // Only what was given, for parse_link_options(), parse_channel_options() and the wire.
  [[nodiscard]] Settings link_settings() const;
  [[nodiscard]] Settings channel_settings() const;

 private:
  Settings given_, defaults_;
};

Flag file_flag(std::string name, std::string help);
FlagGroup flags_from(std::string title, std::span<const OptionSpec> table);

// The flags that programs share. A config may hold any of them, and each program passes over those it does not take.
// That is how one config serves linklab-tx, linklab-rx and `linklab run`.
FlagGroup link_flags(const LinkOptions& defaults = {});
FlagGroup channel_flags();
FlagGroup message_flags();  // --text, --hex, --bits, --file: see message.hpp
Flag output_flag();         // --output: see outputs.hpp
Flag samples_out_flag();    // --samples-out
Flag quiet_flag();          // --quiet: the result without the layer view
Flag missing_flag();        // --missing: every lost frame
Flag layers_flag();         // --layers: all of the layer view

}  // namespace linklab
