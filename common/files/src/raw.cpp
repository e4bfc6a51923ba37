#include <bit>
#include <cstring>

#include "failure.hpp"
#include "formats.hpp"
#include "linklab/files/input_file.hpp"
#include "linklab/files/output_file.hpp"

namespace linklab {
namespace {

constexpr bool little_endian = std::endian::native == std::endian::little;

float raw_volts(std::span<const std::uint8_t> bytes, const RawLayout& layout) {
  std::uint64_t word = 0;
  for (std::size_t at = 0; at < bytes.size(); ++at)
    word = word << 8 | bytes[layout.big_endian ? at : bytes.size() - 1 - at];
  if (layout.kind == RawLayout::real) {
    if (bytes.size() == sizeof(double)) return static_cast<float>(std::bit_cast<double>(word));
    return std::bit_cast<float>(static_cast<std::uint32_t>(word));
  }
  const std::uint64_t middle = (std::uint64_t{1} << (8 * bytes.size())) / 2;
  if (layout.kind == RawLayout::signed_whole) word ^= middle;
  return static_cast<float>(static_cast<double>(word) / static_cast<double>(middle) - 1);
}

class RawReader final : public SampleReader {
 public:
  RawReader(const std::string& path, const ChannelChoice& channel, RawLayout layout)
      : file_(path),
        layout_(layout),
        channel_(pick_channel(path, channel, layout.channels)),
        stride_(layout.bytes * layout.channels),
        buffer_(sample_block / layout.channels * stride_) {}

  bool next(std::vector<float>& block) override {
    const std::size_t size = file_.read(buffer_);
    if (size % stride_ != 0) {
      throw UsageError(fmt::format("{} is cut short: its {} bytes are not a whole number of {}-byte samples.",
                                   describe_path(file_.path()), count_ * stride_ + size, stride_));
    }
    block.resize(size / stride_);
    if (block.empty()) return false;
    convert(block);
    check_finite(file_.path(), block, count_);
    count_ += block.size();
    return true;
  }

  [[nodiscard]] std::optional<double> sample_rate() const override { return layout_.sample_rate; }

 private:
  void convert(std::span<float> block) const {
    if (layout_.kind == RawLayout::real && stride_ == sizeof(float) && layout_.big_endian != little_endian) {
      std::memcpy(block.data(), buffer_.data(), block.size_bytes());
      return;
    }
    for (std::size_t at = 0; at < block.size(); ++at) {
      block[at] =
          raw_volts(std::span(buffer_).subspan(at * stride_ + channel_ * layout_.bytes, layout_.bytes), layout_);
    }
  }

  InputFile file_;
  RawLayout layout_;
  std::size_t channel_, stride_;
  Bytes buffer_;
  std::uint64_t count_ = 0;
};

class F32Writer final : public SampleWriter {
 public:
  explicit F32Writer(const std::string& path) : file_(path) {}

  void write(std::span<const float> samples) override {
    if (little_endian)
      return file_.write({reinterpret_cast<const std::uint8_t*>(samples.data()), samples.size_bytes()});
    for (const float volts : samples) file_.write(little_endian_words({std::bit_cast<std::uint32_t>(volts)}));
  }

  void commit() override { file_.commit(); }

 private:
  OutputFile file_;
};

}  // namespace

std::unique_ptr<SampleReader> open_raw_reader(const std::string& path, const ChannelChoice& channel, RawLayout layout) {
  return std::make_unique<RawReader>(path, channel, layout);
}

std::unique_ptr<SampleReader> open_f32_reader(const std::string& path, const ChannelChoice& channel) {
  return open_raw_reader(path, channel, {});
}

std::unique_ptr<SampleWriter> open_f32_writer(const std::string& path) { return std::make_unique<F32Writer>(path); }

}  // namespace linklab
