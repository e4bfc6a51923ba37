#include "block_code.hpp"
#include "block_working.hpp"

namespace linklab {
namespace {

void say_design(const BlockCode& code, std::size_t data_bits, Working& working) {
  const BlockCode::Shape& shape = code.shape();
  working.say(
      fmt::format("A codeword has {} bits, for {} of data. {}", shape.coded_bits(), shape.data_bits, code.design()));
  if (const std::size_t rest = data_bits % shape.data_bits; rest > 0) {
    working.say(fmt::format("The last block has only {} of them, so its codeword is shortened to {} bits.", rest,
                            code.coded_size(rest)));
  }
}

}  // namespace

std::optional<Bits> BlockCode::show_encoding(std::span<const Bit> data, Working& working) const {
  say_design(*this, data.size(), working);
  const auto words = coder();
  return show_each_block(data, shape_.data_bits, working, [&](std::span<const Bit> block, Bits& out) {
    const auto word = grow(out, coded_size(block.size()));
    words->encode(block, word);
    words->show_encoding(block, working);
    if (data.size() > shape_.data_bits) working.say(fmt::format("Its codeword is {}.", in_groups(word, 8)));
  });
}

std::optional<Bits> BlockCode::show_decoding(std::span<const Soft> received, Working& working) const {
  const std::size_t data_bits = shape_.data_within(received.size());
  say_design(*this, data_bits, working);
  received = received.first(coded_size(data_bits));
  const auto words = coder();
  return show_each_block(hard_bits(received), shape_.coded_bits(), working, [&](std::span<const Bit> block, Bits& out) {
    ReceivedWord word{received.first(block.size()), grow(out, block.size() - shape_.check_bits)};
    received = received.subspan(block.size());
    words->decode({&word, 1});
    words->show_decoding(word, working);
    working.say(word.outcome == Mark::unit ? "It is a codeword as it stands."
                                           : fmt::format("So: {}.", explain({word.outcome, {}, {}, word.detail})));
  });
}

}  // namespace linklab
