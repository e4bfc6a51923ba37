#include "linklab/cli/outputs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "linklab/cli/caller.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/link/link_facts.hpp"
#include "linklab/process/log.hpp"
#include "linklab/report/exchange_results.hpp"
#include "linklab/text/text.hpp"

namespace linklab {

namespace {

std::vector<std::string> paths_of_flag(const Arguments& arguments, const std::string& flag) {
  if (!arguments.has(flag)) return {};
  if (flag == "samples") return paths_read_for(arguments.text(flag));
  return flag == "samples-out" ? sample_file_paths(arguments.text(flag)) : std::vector{arguments.text(flag)};
}

bool would_overwrite(const Arguments& arguments, const std::string& output, const std::string& path) {
  return std::ranges::any_of(paths_of_flag(arguments, output), [&](auto& written) { return same_file(path, written); });
}

}  // namespace

void refuse_same_file(const Arguments& arguments, const std::string& other, const std::string& output) {
  const auto is_at_risk = [&](const std::string& path) { return would_overwrite(arguments, output, path); };
  if (std::ranges::none_of(paths_of_flag(arguments, other), is_at_risk)) return;
  throw UsageError(fmt::format("--{} would overwrite {}, the same file as --{}. Choose another name.", output,
                               in_quotes(arguments.text(output)), other));
}

void refuse_overwriting_tables(const Arguments& arguments, const Files& tables, const std::string& output) {
  for (const auto& [path, contents] : tables) {
    if (would_overwrite(arguments, output, path))
      throw UsageError(fmt::format("--{} would overwrite the table {}. Choose another name.", output, in_quotes(path)));
  }
}

Outputs::Outputs(const Arguments& arguments, const LinkOptions& link) : Outputs(arguments) {
  for (const char* output : {"output", "samples-out", "events", "plot", "diagram"})
    refuse_overwriting_tables(arguments, link.files, output);
  expect(link);
}

Outputs::Outputs(const Arguments& arguments) : caller_(arguments.caller()) {
  std::string on_standard_output = arguments.is_on("json") ? "json" : "";
  for (const std::string output : {"output", "samples-out", "events"}) {
    if (!arguments.has(output)) continue;
    for (const char* input : {"file", "samples", "config"}) refuse_same_file(arguments, input, output);
    if (!is_standard_output(arguments.text(output))) continue;
    if (caller_ != nullptr) throw OptionError(output, fmt::format("--{} needs the name of a file here.", output));
    if (!on_standard_output.empty()) {
      throw UsageError(fmt::format("--{0} and --{1} would both write to standard output. Give --{1} a file.",
                                   on_standard_output, output));
    }
    on_standard_output = output;
    uses_standard_output_ = true;
  }

  if (const auto path = arguments.find("samples-out")) {
    if (!uses_standard_output_) refuse_same_file(arguments, "output", "samples-out");
    samples_ = open_sample_writer(*path);
  }
  if (const auto path = arguments.find("events")) {
    for (const char* other : {"output", "samples-out"}) {
      if (!uses_standard_output_) refuse_same_file(arguments, other, "events");
    }
    events_.emplace(*path);
  }
  if (const auto path = arguments.find("output")) payload_.emplace(*path);
}

void Outputs::expect(const LinkOptions& link) {
  if (caller_ != nullptr && caller_->on_link) caller_->on_link(link);
  if (!samples_) return;
  samples_->set_complex(link.iq, link.iq ? full_scale_of(Link(link)) : 1);
  samples_->set_rate(link.symbol_rate * static_cast<double>(link.samples_per_symbol));
}

bool Outputs::wants_samples() const { return samples_ || (caller_ != nullptr && caller_->on_sent_samples); }

bool Outputs::wants_events() const { return events_ || (caller_ != nullptr && caller_->on_event); }

void Outputs::write_payload(std::span<const std::uint8_t> bytes) {
  if (payload_) payload_->write(bytes);
  if (caller_ != nullptr && caller_->on_payload) caller_->on_payload(bytes);
}

void Outputs::write_sent_samples(std::span<const float> samples) { write_samples(samples, false); }

void Outputs::write_noisy_samples(std::span<const float> samples) { write_samples(samples, true); }

void Outputs::write_samples(std::span<const float> samples, bool are_noisy) {
  if (samples_) samples_->write(samples);
  if (caller_ == nullptr) return;
  if (const auto& take = are_noisy ? caller_->on_noisy_samples : caller_->on_sent_samples) take(samples);
  if (caller_->wants_stop && caller_->wants_stop()) throw Stopped();
}

void Outputs::write_event(const LineEvent& event) {
  if (!wants_events()) return;
  std::ostringstream line;
  JsonWriter json(line);
  write_event_fields(json.begin_object(), event);
  json.field("format_version", events_format_version).end_object();
  const std::string text = std::move(line).str();
  if (caller_ != nullptr && caller_->on_event) caller_->on_event(text);
  if (events_) events_->write(bytes_of_text(text));
}

void Outputs::commit() {
  if (events_) events_->commit();
  if (samples_) samples_->commit();
  if (samples_ && samples_->clipped() > 0)
    log_warning(fmt::format("{} values were too large for the sample file, and were clipped; .cf32 holds any",
                            samples_->clipped()));
  if (payload_) payload_->commit();
}

}  // namespace linklab
