#include <fcntl.h>

#include <filesystem>

#include "failure.hpp"
#include "formats.hpp"
#include "linklab/files/descriptor.hpp"
#include "wav.hpp"

namespace linklab {
namespace {

// 0 for a compressed format.
std::uint64_t wav_sample_bytes(int format) {
  switch (format & SF_FORMAT_SUBMASK) {
    case SF_FORMAT_PCM_U8:
    case SF_FORMAT_ULAW:
    case SF_FORMAT_ALAW:
      return 1;
    case SF_FORMAT_PCM_16:
      return 2;
    case SF_FORMAT_PCM_24:
      return 3;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_FLOAT:
      return 4;
    case SF_FORMAT_DOUBLE:
      return 8;
    default:
      return 0;
  }
}

// libsndfile quietly shortens a cut file, so the header's own figure is needed. 0 if it has none.
std::uint64_t promised_samples(SNDFILE* sound, const SF_INFO& info) {
  SF_CHUNK_INFO chunk{.id = "data", .id_size = 4, .datalen = 0, .data = nullptr};
  const SF_CHUNK_ITERATOR* place = sf_get_chunk_iterator(sound, &chunk);
  const std::uint64_t stride = wav_sample_bytes(info.format) * static_cast<std::uint64_t>(info.channels);
  if (stride == 0 || place == nullptr || sf_get_chunk_size(place, &chunk) != SF_ERR_NO_ERROR) return 0;
  // Recorders that write to a pipe put about 2 or 4 GiB for "unknown".
  const bool unknown = (chunk.datalen >= 0x7FFF0000 && chunk.datalen <= 0x80000000) || chunk.datalen >= 0xFFFF0000;
  return unknown ? 0 : chunk.datalen / stride;
}

class WavReader final : public SampleReader {
 public:
  WavReader(const std::string& path, const ChannelChoice& channel)
      : path_(path), file_(::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (!file_) fail_to_read(path);
    if (std::error_code error; std::filesystem::is_directory(path, error)) fail_to_read(path, EISDIR);
    sound_.reset(sf_open_fd(file_.number(), SFM_READ, &info_, SF_FALSE));
    if (!sound_) {
      throw UsageError(fmt::format("{} is not a WAV file, or is cut short in its header: {}", describe_path(path),
                                   sf_strerror(nullptr)));
    }
    channels_ = static_cast<std::size_t>(info_.channels);
    channel_ = pick_channel(path, channel, channels_);
    promised_ = promised_samples(sound_.get(), info_);
    const char* comment = sf_get_string(sound_.get(), SF_STR_COMMENT);
    if (comment != nullptr && comment == pcm_comment) volts_ = pcm_full_scale;
  }

  bool next(std::vector<float>& block) override {
    block.resize(sample_block);
    const auto count = static_cast<std::size_t>(
        sf_readf_float(sound_.get(), block.data(), static_cast<sf_count_t>(sample_block / channels_)));
    if (sf_error(sound_.get()) != SF_ERR_NO_ERROR) {
      throw IoError(fmt::format("cannot read {}: {}", describe_path(path_), sf_strerror(sound_.get())));
    }
    if (count == 0 && count_ < promised_) {
      throw UsageError(fmt::format("{} is cut short: its header promises {} samples, and it ends after {}.",
                                   describe_path(path_), promised_, count_));
    }
    for (std::size_t at = 0; at < count; ++at) block[at] = volts_ * block[at * channels_ + channel_];
    block.resize(count);
    check_finite(path_, block, count_);
    count_ += count;
    return count > 0;
  }

  [[nodiscard]] std::optional<double> sample_rate() const override { return info_.samplerate; }

 private:
  std::string path_;
  Descriptor file_;
  SF_INFO info_{};
  Sound sound_;
  std::size_t channels_ = 1, channel_ = 0;
  std::uint64_t promised_ = 0, count_ = 0;
  float volts_ = 1;
};

}  // namespace

std::unique_ptr<SampleReader> open_wav_reader(const std::string& path, const ChannelChoice& channel) {
  return std::make_unique<WavReader>(path, channel);
}

}  // namespace linklab
