#pragma once

#include <cstdint>

#include "linklab/core/bits.hpp"
#include "linklab/files/samples.hpp"

namespace linklab {

inline constexpr std::size_t sample_block = 16384;  // the most samples that a reader gives at once

using ChannelChoice = std::optional<std::string>;

// From 0. Throws UsageError if the file has no such channel, or has several and none was chosen.
std::size_t pick_channel(const std::string& path, const ChannelChoice& choice, std::size_t channels);

// Throws UsageError at a NaN or an infinity. `first` is the block's place in the file.
void check_finite(const std::string& path, std::span<const float> block, std::uint64_t first);

// A format that stores one rate.
class RatedWriter : public SampleWriter {
 public:
  explicit RatedWriter(std::string path) : path_(std::move(path)) {}
  void set_rate(double sample_rate) override;
  void write(std::span<const float> samples) final;
  void commit() final;

 protected:
  virtual void store(std::span<const float> samples) = 0;
  virtual void publish() = 0;

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] double rate() const { return rate_; }
  [[nodiscard]] std::uint64_t stored() const { return stored_; }  // before the samples that store() is given

 private:
  std::string path_;
  double rate_ = 0;
  std::uint64_t stored_ = 0;
  bool rate_is_fixed_ = false;
};

// Samples with no header of their own. Whole numbers are scaled to lie within 1 V.
struct RawLayout {
  enum Kind : std::uint8_t { real, signed_whole, unsigned_whole };
  Kind kind = real;
  std::size_t bytes = 4;
  bool big_endian = false;
  std::size_t channels = 1;
  std::optional<double> sample_rate = std::nullopt;
};

std::unique_ptr<SampleReader> open_raw_reader(const std::string& path, const ChannelChoice& channel, RawLayout layout);

std::unique_ptr<SampleReader> open_f32_reader(const std::string& path, const ChannelChoice& channel);
std::unique_ptr<SampleReader> open_wav_reader(const std::string& path, const ChannelChoice& channel);
std::unique_ptr<SampleReader> open_sigmf_reader(const std::string& path, const ChannelChoice& channel);
std::unique_ptr<SampleReader> open_csv_reader(const std::string& path, const ChannelChoice& channel);

std::unique_ptr<SampleWriter> open_f32_writer(const std::string& path);
std::unique_ptr<SampleWriter> open_wav_writer(const std::string& path);
std::unique_ptr<SampleWriter> open_sigmf_writer(const std::string& path);
std::unique_ptr<SampleWriter> open_csv_writer(const std::string& path);

inline std::span<const std::uint8_t> bytes_of_text(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

// Each as 32 bits, lowest byte first.
inline Bytes little_endian_words(std::initializer_list<std::uint64_t> words) {
  Bytes bytes;
  for (const std::uint64_t word : words) {
    for (unsigned shift = 0; shift < 32; shift += 8) bytes.push_back(static_cast<std::uint8_t>(word >> shift));
  }
  return bytes;
}

}  // namespace linklab
