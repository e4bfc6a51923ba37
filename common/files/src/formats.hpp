#pragma once

#include <cstdint>

#include "linklab/core/bits.hpp"
#include "linklab/files/input_file.hpp"
#include "linklab/files/output_file.hpp"
#include "linklab/files/samples.hpp"

namespace linklab {

inline constexpr std::size_t sample_block = 16384;  // the most samples that a reader gives at once

// A file's channels, of which the user picks one.
struct ChannelChoice {
  std::size_t index;  // from 0
  std::string doubt;  // a warning, or empty
};

// A channel's name may be empty. Throws UsageError if the file has no such channel, or has several and none was chosen.
ChannelChoice pick_channel(const std::string& path, const SampleRequest& request,
                           const std::vector<std::string>& names);

// Cuts the block at a NaN or an infinity, and throws UsageError. `first` is the block's place in the file.
void check_finite(const std::string& path, std::vector<float>& block, std::uint64_t first, std::string_view advice = "",
                  std::size_t values_per_sample = 1);

std::unique_ptr<SampleReader> open_array_reader(const std::string& name, SampleArray array,
                                                const SampleRequest& request);

// As instruments write a rate: "1 MHz", "2.5e6" or "1GSa/s".
std::optional<double> hertz_in(std::string_view text);

// The seconds in a unit such as "ms" or "microseconds", in lower case.
std::optional<double> seconds_in(std::string_view unit);

// Throws UsageError unless a file has the two channels that --iq takes for I and Q.
void require_two_channels(const std::string& path, const SampleRequest& request, std::size_t channels);

// Throws UsageError if a file that has samples of one kind is to take the other.
void require_same_kind(bool holds_complex, bool is_complex);

// A format that stores one rate.
class RatedWriter : public SampleWriter {
 public:
  explicit RatedWriter(std::string path) : path_(std::move(path)) {}
  void set_complex(bool is_complex, double full_scale) override;
  void set_rate(double sample_rate) override;
  void write(std::span<const float> samples) final;
  void commit() final;

 protected:
  virtual void store(std::span<const float> samples) = 0;
  virtual void publish() = 0;

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] double rate() const { return rate_; }
  [[nodiscard]] bool is_complex() const { return is_complex_; }
  [[nodiscard]] std::uint64_t stored() const { return stored_; }  // before the samples that store() is given

 private:
  std::string path_;
  double rate_ = 0;
  std::uint64_t stored_ = 0;
  bool rate_is_fixed_ = false, is_complex_ = false;
};

// Samples with no header of their own. Whole numbers are scaled to lie within 1 V.
struct RawLayout {
  enum Kind : std::uint8_t { real, signed_whole, unsigned_whole };
  Kind kind = real;
  std::size_t bytes = 4;
  bool big_endian = false;
  std::size_t channels = 1;
  std::optional<double> sample_rate = std::nullopt;
  std::optional<std::uint64_t> promised_bytes = std::nullopt;  // by a header; what follows them is not samples
  bool is_assumed = false;
  bool is_complex = false;  // each channel has an I and a Q
  bool is_bare = false;     // no header gave this layout
};

// From where the file stands.
std::unique_ptr<SampleReader> open_raw_reader(InputFile file, const SampleRequest& request, const RawLayout& layout);

std::unique_ptr<SampleReader> open_bare_reader(const std::string& path, const SampleRequest& request);
std::unique_ptr<SampleReader> open_complex_reader(const std::string& path, const SampleRequest& request);
std::unique_ptr<SampleReader> open_sound_file(const std::string& path, const SampleRequest& request);
std::unique_ptr<SampleReader> open_sigmf_reader(const std::string& path, const SampleRequest& request);
std::unique_ptr<SampleReader> open_csv_reader(const std::string& path, const SampleRequest& request);
std::unique_ptr<SampleReader> open_sigrok_reader(const std::string& path, const SampleRequest& request);
std::unique_ptr<SampleReader> open_vcd_reader(const std::string& path, const SampleRequest& request);

bool is_sound_file(const std::string& path);  // by its contents

std::unique_ptr<SampleWriter> open_f32_writer(const std::string& path);
std::unique_ptr<SampleWriter> open_complex_writer(const std::string& path);
std::unique_ptr<SampleWriter> open_wav_writer(const std::string& path);
std::unique_ptr<SampleWriter> open_sigmf_writer(const std::string& path);
std::unique_ptr<SampleWriter> open_csv_writer(const std::string& path);

// That of a name which ends in one of raw_sample_formats().
RawLayout layout_by_ending(const std::string& path);

// Each as 32 bits, lowest byte first.
inline Bytes little_endian_words(std::initializer_list<std::uint64_t> words) {
  Bytes bytes;
  for (const std::uint64_t word : words) {
    for (unsigned shift = 0; shift < 32; shift += 8) bytes.push_back(static_cast<std::uint8_t>(word >> shift));
  }
  return bytes;
}

}  // namespace linklab
