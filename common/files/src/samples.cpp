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
  std::unique_ptr<SampleReader> (*open_reader)(const std::string& path, const SampleRequest& request);
  std::unique_ptr<SampleWriter> (*open_writer)(const std::string& path) = nullptr;
};

// The first is also for pipes and devices.
constexpr std::array sample_formats{
    SampleFormat{".f32", "bare little-endian float32", open_bare_reader, open_f32_writer},
    SampleFormat{".wav", "sound", open_sound_file, open_wav_writer},
    SampleFormat{".sigmf-meta", "SigMF", open_sigmf_reader, open_sigmf_writer},
    SampleFormat{".sigmf-data", "SigMF", open_sigmf_reader, open_sigmf_writer},
    SampleFormat{".csv", "time and volts", open_csv_reader, open_csv_writer},
    SampleFormat{".cf32", "bare complex float32", open_complex_reader, open_complex_writer},
    SampleFormat{".cs16", "bare complex int16", open_complex_reader, open_complex_writer},
    SampleFormat{".cu8", "bare complex uint8", open_complex_reader, open_complex_writer},
    SampleFormat{".flac", "sound", open_sound_file},
    SampleFormat{".sr", "sigrok", open_sigrok_reader},
    SampleFormat{".vcd", "value changes", open_vcd_reader},
};

const SampleFormat* format_of(const std::string& path) {
  const std::string name = lower_case(path);
  for (const SampleFormat& format : sample_formats) {
    if (name.ends_with(format.ending)) return &format;
  }
  std::error_code error;
  const bool is_stream = path == "-" || path.starts_with("/dev/std") || std::filesystem::is_other(path, error);
  return is_stream ? sample_formats.data() : nullptr;
}

[[noreturn]] void refuse_ending(const std::string& path, bool to_write) {
  std::string endings;
  for (const SampleFormat& format : sample_formats) {
    if (to_write && format.open_writer == nullptr) continue;
    endings += fmt::format("{}{} ({})", endings.empty() ? "" : ", ", format.ending, format.description);
  }
  throw UsageError(fmt::format("cannot tell the sample format of {} from its name. End it with {}.{}",
                               describe_path(path), endings,
                               to_write ? "" : " For other bare samples, give --sample-format."));
}

}  // namespace

void check_finite(const std::string& path, std::vector<float>& block, std::uint64_t first, std::string_view advice,
                  std::size_t values_per_sample) {
  // A count becomes vector code, where a search that may stop would not.
  const auto is_bad = [](float sample) { return !(std::abs(sample) <= std::numeric_limits<float>::max()); };
  unsigned faults = 0;
  for (const float sample : block) faults += is_bad(sample) ? 1 : 0;
  if (faults == 0) return;
  const auto bad = std::ranges::find_if(block, is_bad);
  const char* const kind = std::isnan(*bad) ? "NaN" : "infinite";
  const std::size_t good = static_cast<std::size_t>(bad - block.begin()) / values_per_sample;
  block.resize(good * values_per_sample);
  throw UsageError(fmt::format("sample {} of {} is {}. Samples must be finite volts.{}", first + good,
                               describe_path(path), kind, advice));
}

void require_two_channels(const std::string& path, const SampleRequest& request, std::size_t channels) {
  if (channels != 2) {
    throw OptionError("iq", fmt::format("--iq takes two channels for I and Q, and {} has {}. Leave out --iq.",
                                        describe_path(path), channels));
  }
  if (request.channel) throw OptionError("channel", "--iq takes both channels, for I and Q. Leave out --channel.");
}

void require_same_kind(bool holds_complex, bool is_complex) {
  if (holds_complex == is_complex) return;
  throw OptionError("iq", fmt::format("the sample file holds {} samples, so it cannot take a signal {} --iq.",
                                      holds_complex ? "complex" : "real", is_complex ? "with" : "without"));
}

void RatedWriter::set_complex(bool is_complex, double /*full_scale*/) {
  if (rate_is_fixed_) require_same_kind(is_complex_, is_complex);
  is_complex_ = is_complex;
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

std::unique_ptr<SampleReader> open_sample_reader(const std::string& path, const SampleRequest& request) {
  if (request.array) return open_array_reader(path, *request.array, request);
  const SampleFormat* const format = format_of(path);
  if (request.format && format != nullptr && format->open_reader != open_bare_reader &&
      format->open_reader != open_complex_reader) {
    throw OptionError("sample-format", fmt::format("--sample-format is for bare samples, and {} says what it holds. "
                                                   "Leave it out.",
                                                   describe_path(path)));
  }
  if (format == nullptr && !request.format && !is_sound_file(path)) refuse_ending(path, false);
  auto reader = (format != nullptr ? format->open_reader
                 : request.format  ? open_bare_reader
                                   : open_sound_file)(path, request);
  if (request.iq && !reader->is_complex()) {
    throw OptionError("iq",
                      fmt::format("{} holds no I and Q. Leave out --iq, or give .cf32, .cs16, .cu8, SigMF or sound.",
                                  describe_path(path)));
  }
  return reader;
}

std::unique_ptr<SampleWriter> open_sample_writer(const std::string& path) {
  const SampleFormat* const format = format_of(path);
  if (format == nullptr || format->open_writer == nullptr) refuse_ending(path, true);
  return format->open_writer(path);
}

}  // namespace linklab
