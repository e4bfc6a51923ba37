#include "linklab/files/samples.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>

#include "failure.hpp"
#include "formats.hpp"
#include "linklab/text/numbers.hpp"

namespace linklab {
namespace {

struct SampleFormat {
  std::string_view ending, description;
  std::unique_ptr<SampleReader> (*open_reader)(const std::string& path, const ChannelChoice& channel);
  std::unique_ptr<SampleWriter> (*open_writer)(const std::string& path);
};

// The first is also for pipes and devices.
constexpr std::array sample_formats{
    SampleFormat{".f32", "bare little-endian float32", open_f32_reader, open_f32_writer},
    SampleFormat{".wav", "sound", open_wav_reader, open_wav_writer},
    SampleFormat{".sigmf-meta", "SigMF", open_sigmf_reader, open_sigmf_writer},
    SampleFormat{".sigmf-data", "SigMF", open_sigmf_reader, open_sigmf_writer},
    SampleFormat{".csv", "time and volts", open_csv_reader, open_csv_writer},
};

const SampleFormat& format_of(const std::string& path) {
  const std::string name = lower_case(path);
  std::string endings;
  for (const SampleFormat& format : sample_formats) {
    if (name.ends_with(format.ending)) return format;
    endings += fmt::format("{}{} ({})", endings.empty() ? "" : ", ", format.ending, format.description);
  }
  std::error_code error;
  if (path == "-" || path.starts_with("/dev/std") || std::filesystem::is_other(path, error)) return sample_formats[0];
  throw UsageError(
      fmt::format("cannot tell the sample format of {} from its name. End it with {}.", describe_path(path), endings));
}

}  // namespace

std::size_t pick_channel(const std::string& path, const ChannelChoice& choice, std::size_t channels) {
  if (!choice && channels == 1) return 0;
  const std::string word = lower_case(trimmed(choice.value_or("")));
  const std::string number = word == "left" ? "1" : word == "right" ? "2" : word;
  for (std::size_t channel = 0; channel < channels; ++channel) {
    if (number == std::to_string(channel + 1)) return channel;
  }
  if (channels == 1)
    throw UsageError(fmt::format("{} has only one channel. Leave out --channel.", describe_path(path)));
  throw UsageError(fmt::format("{} has {} channels. Choose one with --channel: 1 to {}, left or right{}.",
                               describe_path(path), channels, channels, choice ? ", not " + in_quotes(*choice) : ""));
}

void check_finite(const std::string& path, std::span<const float> block, std::uint64_t first) {
  const auto bad = std::ranges::find_if(block, [](float sample) { return !std::isfinite(sample); });
  if (bad == block.end()) return;
  throw UsageError(fmt::format("sample {} of {} is {}. Samples must be finite volts.",
                               first + static_cast<std::uint64_t>(bad - block.begin()), describe_path(path),
                               std::isnan(*bad) ? "NaN" : "infinite"));
}

void RatedWriter::set_rate(double sample_rate) {
  if (rate_is_fixed_ && sample_rate != rate_) {
    throw UsageError(
        fmt::format("the sample file holds {} samples a second, so it cannot take a signal with {}. "
                    "Keep to one rate, or write .f32.",
                    format_real(rate_), format_real(sample_rate)));
  }
  rate_ = sample_rate;
}

void RatedWriter::write(std::span<const float> samples) {
  if (samples.empty()) return;
  rate_is_fixed_ = true;
  store(samples);
  stored_ += samples.size();
}

void RatedWriter::commit() {
  rate_is_fixed_ = true;
  publish();
}

std::unique_ptr<SampleReader> open_sample_reader(const std::string& path, const ChannelChoice& channel) {
  return format_of(path).open_reader(path, channel);
}

std::unique_ptr<SampleWriter> open_sample_writer(const std::string& path) { return format_of(path).open_writer(path); }

}  // namespace linklab
