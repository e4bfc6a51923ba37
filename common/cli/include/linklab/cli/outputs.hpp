#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "linklab/core/parameters.hpp"
#include "linklab/files/output_file.hpp"
#include "linklab/files/samples.hpp"
#include "linklab/input/arguments.hpp"
#include "linklab/sim/events.hpp"

namespace linklab {

// Throws UsageError if the flag `other` is given, and names the same file as the flag `output`.
void refuse_same_file(const Arguments& arguments, const std::string& other, const std::string& output);

// The same for the tables that a link's schemes name.
void refuse_overwriting_tables(const Arguments& arguments, const Files& tables, const std::string& output);

// The files of --output, --samples-out and --events, and a caller that asks for the same. Writing what nobody asked for
// does nothing. One thread uses it at a time.
class Outputs {
 public:
  // Throws IoError if a file cannot be written, and UsageError if it is also an input or the other output.
  // It also keeps --plot off the link's tables, which a PlotFile does not know of.
  Outputs(const Arguments& arguments, const LinkOptions& link);

  // For a receiver, which learns each link later and then calls expect().
  explicit Outputs(const Arguments& arguments);

  // The next samples are this link's. Throws UsageError if the file cannot hold their rate.
  void expect(const LinkOptions& link);

  [[nodiscard]] bool wants_payload() const { return payload_.has_value(); }
  [[nodiscard]] bool wants_samples() const;
  [[nodiscard]] bool wants_events() const;

  // If so, the command prints nothing else there. Together with --json it is refused.
  [[nodiscard]] bool uses_standard_output() const { return uses_standard_output_; }

  void write_payload(std::span<const std::uint8_t> bytes);
  // --samples-out holds the noisy samples of a command that receives, and else the sent ones. These throw Stopped if a
  // caller wants that.
  void write_sent_samples(std::span<const float> samples);
  void write_noisy_samples(std::span<const float> samples);
  void write_event(const LineEvent& event);

  // Call it after each transmission. Until the first call, existing files stay as they were.
  void commit();

 private:
  void write_samples(std::span<const float> samples, bool are_noisy);

  Caller* caller_;
  std::optional<OutputFile> payload_, events_;
  std::unique_ptr<SampleWriter> samples_;
  bool uses_standard_output_ = false;
};

}  // namespace linklab
