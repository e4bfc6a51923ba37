#include "linklab/console/outputs.hpp"

#include <fmt/core.h>

#include "linklab/core/errors.hpp"
#include "linklab/core/text.hpp"

namespace linklab {

void refuse_same_file(const Arguments& arguments, const std::string& other, const std::string& output) {
  if (!arguments.has(other) || !same_file(arguments.text(other), arguments.text(output))) return;
  throw UsageError(fmt::format("--{} would overwrite {}, the same file as --{}. Choose another name.", output,
                               in_quotes(arguments.text(output)), other));
}

Outputs::Outputs(const Arguments& arguments, const LinkOptions& link) {
  std::string on_standard_output = arguments.is_on("json") ? "json" : "";
  for (const std::string output : {"output", "samples-out"}) {
    if (!arguments.has(output)) continue;
    for (const char* input : {"file", "samples", "config"}) refuse_same_file(arguments, input, output);
    for (const auto& file : link.files) {
      if (!same_file(file.first, arguments.text(output))) continue;
      throw UsageError(
          fmt::format("--{} would overwrite the table {}. Choose another name.", output, in_quotes(file.first)));
    }
    if (!is_standard_output(arguments.text(output))) continue;
    if (!on_standard_output.empty()) {
      throw UsageError(fmt::format("--{0} and --{1} would both write to standard output. Give --{1} a file.",
                                   on_standard_output, output));
    }
    on_standard_output = output;
    uses_standard_output_ = true;
  }

  if (const auto path = arguments.find("samples-out")) {
    if (!uses_standard_output_) refuse_same_file(arguments, "output", "samples-out");
    samples_ = open_sample_writer(*path, link.symbol_rate * static_cast<double>(link.samples_per_symbol));
  }
  if (const auto path = arguments.find("output")) payload_.emplace(*path);
}

void Outputs::write_payload(std::span<const std::uint8_t> bytes) {
  if (payload_) payload_->write(bytes);
}

void Outputs::write_samples(std::span<const float> samples) {
  if (samples_) samples_->write(samples);
}

void Outputs::commit() {
  if (samples_) samples_->commit();
  if (payload_) payload_->commit();
}

}  // namespace linklab
