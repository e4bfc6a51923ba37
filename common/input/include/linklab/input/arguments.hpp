#pragma once

#include <optional>

#include "linklab/link/option_table.hpp"

namespace linklab {

struct Caller;

// What a command or a page's request was given, as text, under the flags' names.
class Arguments {
 public:
  explicit Arguments(Settings given, Settings defaults = {}, Caller* caller = nullptr)
      : given_(std::move(given)), defaults_(std::move(defaults)), caller_(caller) {}

  [[nodiscard]] Caller* caller() const { return caller_; }  // null on a command line

  [[nodiscard]] bool has(const std::string& name) const { return given_.contains(name); }
  [[nodiscard]] std::optional<std::string> find(const std::string& name) const;

  [[nodiscard]] Arguments without(const std::string& name) const;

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
  Caller* caller_;
};

}  // namespace linklab
