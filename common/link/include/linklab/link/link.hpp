#pragma once

#include <cstdint>
#include <vector>

#include "linklab/core/registry.hpp"
#include "linklab/link/options.hpp"

namespace linklab {

// The schemes that come with linklab. Copy it to add your own.
const Registry& builtin_registry();

// The paths that the specs name. A program loads each into LinkOptions::files before it makes the Link.
std::vector<std::string> paths_named_by(const LinkOptions& options, const Registry& registry = builtin_registry());

// A link's options, checked and turned into schemes. It is immutable, so threads may share it.
// It must outlive the transmitters and receivers that are built on it.
class Link {
 public:
  // Throws UsageError.
  explicit Link(LinkOptions options, const Registry& registry = builtin_registry());

  // With each scheme under its own name.
  [[nodiscard]] const LinkOptions& options() const { return options_; }
  // It was made from builtin_registry() itself, so the options say all about it.
  [[nodiscard]] bool is_builtin() const { return is_builtin_; }

  // There is always a framing and a modulation: their `none` is a scheme like any other.
  [[nodiscard]] const Chosen<Framing>& framing() const { return framing_; }
  [[nodiscard]] const Chosen<Detector>& detector() const { return detector_; }
  [[nodiscard]] const std::vector<Chosen<Corrector>>& correctors() const { return correctors_; }
  [[nodiscard]] const Chosen<Scrambler>& scrambler() const { return scrambler_; }
  [[nodiscard]] const Chosen<LineCode>& line_code() const { return line_code_; }
  [[nodiscard]] const Chosen<Modulation>& modulation() const { return modulation_; }
  [[nodiscard]] const Chosen<Arq>& arq() const { return arq_; }
  [[nodiscard]] const Chosen<Equaliser>& equaliser() const { return equaliser_; }

  [[nodiscard]] Alphabet alphabet() const { return line_code_ ? line_code_->alphabet() : Alphabet::polar; }
  [[nodiscard]] bool at_baseband() const;
  [[nodiscard]] bool has_framing() const;
  [[nodiscard]] bool has_preamble() const { return options_.timing == Timing::recover && !options_.single_burst; }
  [[nodiscard]] bool checks_inside() const { return checks_inside_; }
  [[nodiscard]] bool corrects_inside() const { return options_.corrector_position == Position::inside; }

  // ARQ's header, or 0. The stages take it as the start of the payload.
  [[nodiscard]] std::size_t header_bits() const { return arq_ ? 16 : 0; }

  // The most message bits that one frame, and one burst, carry, with that header.
  [[nodiscard]] std::size_t frame_payload_bits() const;
  [[nodiscard]] std::size_t burst_payload_bits() const;

  // How long some bits become after all the correctors.
  [[nodiscard]] std::uint64_t coded_size(std::uint64_t bits) const;

  // How long a payload is when it reaches the framing, with whatever goes inside the frame.
  [[nodiscard]] std::size_t content_size(std::size_t payload_bits) const;

  // The longest payload whose content is no longer than this.
  [[nodiscard]] std::size_t payload_size(std::size_t content_bits) const;

  // For each soft decoder that gets only hard bits, and each catastrophic code, a sentence that names the cause.
  [[nodiscard]] std::vector<std::string> warnings() const;

  [[nodiscard]] bool needs_whole_bytes() const;
  void require_whole_bytes(std::size_t message_bits) const;  // where it needs them; throws UsageError
  [[nodiscard]] std::uint64_t max_burst_chips() const;

  // How many samples a burst of this many chip values takes, with any preamble. A complex one counts as two.
  [[nodiscard]] std::uint64_t sample_count(std::uint64_t chip_values) const;

 private:
  void choose_edc(const Registry& registry, const Surroundings& surroundings);
  void choose_modem(const Registry& registry, Surroundings surroundings);

  void check_timing() const;
  void check_arq() const;

  LinkOptions options_;
  bool is_builtin_;
  Chosen<Framing> framing_;
  Chosen<Detector> detector_;
  std::vector<Chosen<Corrector>> correctors_;
  Chosen<Scrambler> scrambler_;
  Chosen<LineCode> line_code_;
  Chosen<Modulation> modulation_;
  Chosen<Arq> arq_;
  Chosen<Equaliser> equaliser_;
  bool checks_inside_ = false;  // the framing, the detector or the correctors may overrule the option
};

}  // namespace linklab
