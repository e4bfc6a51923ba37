#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "linklab/core/parameters.hpp"

namespace linklab {

enum class Position : std::uint8_t { outside, inside };

enum class Timing : std::uint8_t { ideal, recover };

// What both ends must agree on. The defaults are those of linklab-tx.
struct LinkOptions {
  std::string framing = "byte-stuffing";
  std::string edc = "crc32";
  Position check_position = Position::outside;
  Position corrector_position = Position::outside;
  std::string scrambler = "none";
  std::string line_code = "nrz-polar";
  std::string modulation = "ask";
  std::size_t samples_per_symbol = 100;
  double symbol_rate = 480;
  std::size_t max_payload = 128;
  std::size_t frames_per_burst = 1;
  Timing timing = Timing::ideal;

  // Of a recording, for recovered timing. With 0, a symbol has `samples_per_symbol`.
  double sample_rate = 0;

  // The whole message is one burst and, without a framing, one frame, as `encode` and `decode` have it.
  bool single_burst = false;

  // The contents of the files that the specs name, by path. A link never opens a path.
  std::map<std::string, std::string> files = {};

  std::string arq = "none";
  std::string pulse = "rect";
  bool iq = false;  // the samples are complex, as I and Q in turn
  std::string equaliser = "none";

  // Every stage skipped.
  static LinkOptions bare();

  bool operator==(const LinkOptions&) const = default;
};

struct NoiseLevel {
  enum Unit : std::uint8_t { sigma, ebn0_db, snr_db, esn0_db };
  Unit unit = sigma;
  double value = 0;
};

// What happens to the signal on its way. The default is nothing.
struct ChannelOptions {
  NoiseLevel noise;
  double noise_mean = 0;
  bool invert = false;
  double flip_rate = 0;
  std::vector<std::uint64_t> flips, flip_chips, drop_chips;  // positions in the first burst
  std::optional<std::uint64_t> seed;                         // drawn if missing

  // An imperfect cable. Frequencies are in symbol rates, with 0 for no filter, and times in symbols.
  double gain = 1, bandwidth = 0, ac_coupling = 0, delay = 0, clock_ppm = 0, jitter = 0;

  // Gilbert and Elliott's error bursts: the chance for each bit that one begins, its mean bits, and its flip rate.
  double burst_rate = 0, burst_length = 16, burst_flip_rate = 0.5;

  // The options of any impairment that has no member above, under their flags' names.
  std::map<std::string, OptionValue> others = {};

  std::uint64_t first_burst = 0;  // the first burst meets the noise that this one would

  // The line between two stations. The lists count each direction's transmissions from 0, with the resends.
  double propagation = 0;  // seconds, one way
  bool ideal_return = false;
  double frame_loss = 0, ack_loss = 0;
  std::vector<std::uint64_t> lose_frames = {}, lose_acks = {};
};

// Whether the channel changes the samples' shape or timing.
bool distorts(const ChannelOptions& channel);

// Whether the channel does nothing but add noise and flip bits at random.
bool only_adds_noise(const ChannelOptions& channel);

// All that the channel does beside adding noise, each under its flag's name, such as "bandwidth 0.3".
std::vector<std::string> impairment_words(const ChannelOptions& channel);

// Options as text, under their flags' names without the dashes. Flags, configs and the wire all carry these.
using Settings = std::map<std::string, std::string>;

struct OptionInfo {
  std::string_view name;
  std::string_view value_name;  // for help, such as "DB"; empty for a switch, whose setting is "true" or "false"
  std::string_view help;
};

std::vector<OptionInfo> link_option_list();
std::vector<OptionInfo> channel_option_list();

// These throw UsageError on a bad value, on two noise levels, and on a name that is not in their list.
LinkOptions parse_link_options(const Settings& settings, LinkOptions defaults = {});
ChannelOptions parse_channel_options(const Settings& settings);

// Throws UsageError if a program has set a number that its flag would refuse.
void check_channel_options(const ChannelOptions& options);

// Every link option.
Settings to_settings(const LinkOptions& options);

// Flags over a config, or a receiver's channel over a request. A noise level in `winner` replaces any in `base`.
Settings overlay(Settings base, const Settings& winner);

}  // namespace linklab
