#pragma once

#include <optional>

#include "block/block_code.hpp"
#include "cancellation.hpp"
#include "linklab/coding/crc.hpp"

namespace linklab {

struct PolarCode {
  static constexpr CrcModel crc = {11, 0x621};  // 5G's: x^11 + x^10 + x^9 + x^5 + 1

  std::size_t n, k;
  unsigned list;
  bool adaptive;  // the list is only for words whose first reading fails the CRC

  [[nodiscard]] std::size_t crc_bits() const { return list > 1 ? crc.width : 0; }
  [[nodiscard]] PolarLayout layout(std::size_t data_bits) const {
    return {n, n - k + data_bits, data_bits + crc_bits()};
  }
};

class PolarCoder final : public WordCoder {
 public:
  explicit PolarCoder(const PolarCode& code) : code_(code), crc_(PolarCode::crc, true) {}

  void encode(std::span<const Bit> data, std::span<Bit> word) override;
  void decode(std::span<ReceivedWord> words) override;
  void show_encoding(std::span<const Bit> data, Working& working) override;
  void show_decoding(const ReceivedWord& word, Working& working) override;

 private:
  void use_layout(std::size_t data_bits);
  void decode_side_by_side(std::span<ReceivedWord* const> words);
  void decode_by_list(ReceivedWord& word);

  // Finds the data of each lane's codeword. Returns the lanes whose CRC fails.
  LaneBits read_codewords();
  void finish(ReceivedWord& word, unsigned lane, bool passes);

  PolarCode code_;
  Crc crc_;
  PolarLayout layout_;
  std::optional<Cancellation> side_by_side_, paths_;
  std::vector<ReceivedWord*> waiting_;
  std::vector<std::int16_t> rounded_;
  std::vector<LaneBits> codewords_, places_, data_;
  Bits bits_, spare_;
  std::vector<std::uint64_t> packed_;
};

}  // namespace linklab
