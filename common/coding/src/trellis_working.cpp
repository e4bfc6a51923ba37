#include "trellis_working.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <numeric>

#include "block_working.hpp"

namespace linklab {
namespace {

// As the books write a register: the newest bit on the left.
std::string register_text(unsigned bits, unsigned length) {
  return fmt::format("{:0{}b}", reflect(bits, length), length);
}

Bits outputs_of(const ConvolutionalCode& code, unsigned latest) {
  Bits outputs;
  for (std::size_t i = 0; i < code.outputs(); ++i)
    outputs.push_back(static_cast<Bit>(std::popcount(latest & code.taps.at(i)) % 2));
  return outputs;
}

// An output that is not sent is a dot.
std::string step_text(const Puncturing& puncturing, std::size_t step, std::span<const Bit> outputs) {
  std::string text = to_bit_string(outputs);
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (!puncturing.sends(step * text.size() + i)) text[i] = '.';
  }
  return text;
}

void explain_puncturing(const Puncturing& puncturing, std::string_view consequence, Working& working) {
  if (!puncturing.drops_any()) return;
  working.say(fmt::format("The code is punctured: of each {} outputs, only those under a 1 of {} are sent. {}",
                          puncturing.pattern().size(), puncturing.pattern(), consequence));
}

// The weight of the received values that a path contradicts.
int distance_of(const ConvolutionalCode& code, std::span<const Bit> path, std::span<const std::int16_t> values) {
  int distance = 0;
  unsigned latest = 0;
  for (auto value = values.begin(); const Bit bit : path) {
    for (const Bit sent : outputs_of(code, latest = latest << 1 | bit)) {
      distance += (*value > 0) != (sent == 1) ? std::abs(*value) : 0;
      ++value;
    }
  }
  return distance;
}

}  // namespace

Bits show_convolution(const ConvolutionalCode& code, const Puncturing& puncturing, std::span<const Bit> data,
                      Working& working) {
  std::vector<std::string> taps;
  for (std::size_t i = 0; i < code.outputs(); ++i) taps.push_back(register_text(code.taps.at(i), code.length));
  working.say(
      fmt::format("The register starts with zeros, and each bit enters on the left. Each output is the sum, modulo 2, "
                  "of the register's bits at which a generator has a 1. The generators are {}.",
                  fmt::join(taps, ", ")));
  explain_puncturing(puncturing, "The others are dots.", working);
  std::vector<Working::Row> rows = {{"input", "register", "output"}};
  Bits coded;
  unsigned latest = 0;
  for (std::size_t step = 0; !data.empty() && step < data.size() + code.tail_bits(); ++step) {
    latest = latest << 1 | (step < data.size() ? data[step] : 0);
    const Bits outputs = outputs_of(code, latest);
    append(coded, outputs);
    rows.push_back({step < data.size() ? std::to_string(data[step]) : "0 (tail)", register_text(latest, code.length),
                    step_text(puncturing, step, outputs)});
  }
  working.table(std::move(rows));
  coded.resize(puncturing.drop(std::span(coded), 0));
  return coded;
}

// The survivors are the decoder's own, so that ties fall in the same way.
Bits show_viterbi(const ConvolutionalCode& code, const Puncturing& puncturing, std::span<const Soft> received,
                  bool soft, Working& working) {
  constexpr unsigned shown_states = 4;
  constexpr std::size_t shown_path = 10;
  const std::size_t outputs = code.outputs(), steps = puncturing.step_of(received.size());
  received = received.first(puncturing.sent_by(steps));
  std::vector<std::int16_t> values;
  round_for_trellis(received, soft, values);
  const bool is_hard = std::ranges::all_of(values, [&](int value) { return std::abs(value) == std::abs(values[0]); });
  const int unit = is_hard && steps > 0 ? std::max(std::abs(values[0]), 1) : 1;
  Bits bits = hard_bits(received);
  puncturing.fill(bits);
  puncturing.fill(values);
  explain_puncturing(puncturing, "The others are dots, and add nothing to a distance.", working);
  const bool shows_all = code.states() <= shown_states;
  working.say(fmt::format(
      "A state is the last {} input bits, the newest on the left. Of the two paths into a state, the one nearer to the "
      "received bits survives. Each cell has a survivor's inputs and, in brackets, {}.{}",
      code.length - 1, is_hard ? "its Hamming distance" : "the summed size of the soft values that it contradicts",
      shows_all ? "" : fmt::format(" Only the best {} of the {} survivors are shown.", shown_states, code.states())));

  std::vector<Working::Row> rows = {{"step", "received"}};
  for (unsigned i = 0; i < shown_states; ++i)
    rows[0].push_back(shows_all ? fmt::format("state {:02b}", i) : fmt::format("rank {}", i + 1));
  Trellis trellis(code);
  Bits path;
  for (std::size_t step = 1; step <= steps; ++step) {
    trellis.advance_plainly(std::span(values).subspan((step - 1) * outputs, outputs));
    std::vector<unsigned> states(code.states());
    std::iota(states.begin(), states.end(), 0);
    if (shows_all) std::swap(states[1], states[2]);  // they are written the other way round
    if (!shows_all)
      std::ranges::stable_sort(states, std::greater(), [&](unsigned state) { return trellis.score(state); });
    Working::Row& row = rows.emplace_back(Working::Row{
        std::to_string(step), step_text(puncturing, step - 1, std::span(bits).subspan((step - 1) * outputs, outputs))});
    for (const unsigned state : std::span(states).first(shown_states)) {
      trellis.trace_back(state, path);
      const std::string inputs =
          step > shown_path ? ".." + to_bit_string(std::span(path).last(shown_path - 2)) : to_bit_string(path);
      row.push_back(static_cast<std::size_t>(std::bit_width(state)) > step
                        ? "-"
                        : fmt::format("{} ({})", inputs, distance_of(code, path, values) / unit));
    }
  }
  working.table(std::move(rows));
  trellis.trace_back(code.has_tail ? 0 : trellis.best_state(), path);
  working.say(fmt::format("{}: {}, at a distance of {}.",
                          code.has_tail ? "The tail brings the encoder back to zeros, so take that state's survivor"
                                        : "There is no tail, so take the nearest survivor",
                          to_bit_string(path), distance_of(code, path, values) / unit));
  if (code.has_tail) working.say(fmt::format("Its last {} bits are the tail.", code.tail_bits()));
  path.resize(path.size() - std::min(path.size(), code.tail_bits()));
  return path;
}

}  // namespace linklab
