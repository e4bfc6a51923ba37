#include "formats.hpp"
#include "linklab/core/bits.hpp"

namespace linklab {
namespace {

class ArrayReader final : public SampleReader {
 public:
  ArrayReader(std::string name, SampleArray array) : name_(std::move(name)), array_(array) {}

  [[nodiscard]] bool is_complex() const override { return array_.is_complex; }

 private:
  using SampleReader::read;
  void read(std::vector<float>& block) override {
    constexpr std::size_t block_values = 16384;
    const std::size_t width = array_.is_complex ? 2 : 1;
    append(block, at_most(array_.values.subspan(taken_), block_values));
    check_finite(name_, block, std::exchange(taken_, taken_ + block.size()) / width, "", width);
  }

  std::string name_;
  SampleArray array_;
  std::size_t taken_ = 0;
};

}  // namespace

std::unique_ptr<SampleReader> open_array_reader(const std::string& name, SampleArray array,
                                                const SampleRequest& request) {
  if (request.format) throw OptionError("sample-format", "--sample-format describes a file, and not an array.");
  if (request.channel) throw OptionError("channel", "--channel picks one of a file's channels. An array has only one.");
  if (request.iq && !array.is_complex)
    throw OptionError("iq", "--iq needs complex samples, and this array is real. Give I + jQ, or leave out --iq.");
  if (!request.iq && array.is_complex)
    throw OptionError("iq", "these samples are complex. Give --iq for I and Q, or else give their real part.");
  return std::make_unique<ArrayReader>(name, array);
}

}  // namespace linklab
