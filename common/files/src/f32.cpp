#include <bit>
#include <cmath>

#include "failure.hpp"
#include "formats.hpp"
#include "linklab/files/input_file.hpp"
#include "linklab/files/output_file.hpp"

namespace linklab {
namespace {

constexpr std::size_t f32_block = 16384;  // samples
constexpr bool little_endian = std::endian::native == std::endian::little;

[[maybe_unused]] void reverse_each_sample(std::span<std::uint8_t> bytes) {
  for (std::size_t at = 0; at + sizeof(float) <= bytes.size(); at += sizeof(float)) {
    std::ranges::reverse(bytes.subspan(at, sizeof(float)));
  }
}

class F32Reader final : public SampleReader {
 public:
  explicit F32Reader(const std::string& path) : file_(path) {}

  bool next(std::vector<float>& block) override {
    block.resize(f32_block);
    const std::span bytes(reinterpret_cast<std::uint8_t*>(block.data()), block.size() * sizeof(float));
    const std::size_t size = file_.read(bytes);
    if constexpr (!little_endian) reverse_each_sample(bytes);
    block.resize(size / sizeof(float));
    if (size % sizeof(float) != 0) refuse_cut(count_ * sizeof(float) + size);

    const auto bad = std::ranges::find_if(block, [](float sample) { return !std::isfinite(sample); });
    if (bad != block.end()) refuse_sample(count_ + static_cast<std::uint64_t>(bad - block.begin()), *bad);
    count_ += block.size();
    return !block.empty();
  }

 private:
  [[noreturn]] void refuse_cut(std::uint64_t size) const {
    throw UsageError(fmt::format("{} is cut short: its {} bytes are not a whole number of 4-byte float32 samples.",
                                 describe_path(file_.path()), size));
  }

  [[noreturn]] void refuse_sample(std::uint64_t index, float sample) const {
    throw UsageError(fmt::format("sample {} of {} is {}. Samples must be finite little-endian float32 volts.", index,
                                 describe_path(file_.path()), std::isnan(sample) ? "NaN" : "infinite"));
  }

  InputFile file_;
  std::uint64_t count_ = 0;
};

class F32Writer final : public SampleWriter {
 public:
  explicit F32Writer(const std::string& path) : file_(path) {}

  void write(std::span<const float> samples) override {
    const std::span bytes(reinterpret_cast<const std::uint8_t*>(samples.data()), samples.size_bytes());
    if constexpr (little_endian) {
      file_.write(bytes);
    } else {
      Bytes swapped(bytes.begin(), bytes.end());
      reverse_each_sample(swapped);
      file_.write(swapped);
    }
  }

  void commit() override { file_.commit(); }

 private:
  OutputFile file_;
};

}  // namespace

std::unique_ptr<SampleReader> open_f32_reader(const std::string& path) { return std::make_unique<F32Reader>(path); }

std::unique_ptr<SampleWriter> open_f32_writer(const std::string& path, double /*sample_rate*/) {
  return std::make_unique<F32Writer>(path);
}

}  // namespace linklab
