#pragma once

#include "block/block_code.hpp"
#include "propagation.hpp"
#include "solved_checks.hpp"

namespace linklab {

struct LdpcCode {
  static constexpr unsigned most_iterations = 1000;

  CheckMatrix matrix;
  SolvedChecks solved;
  unsigned iterations;
  bool exact;  // it decodes by sum-product

  [[nodiscard]] std::size_t k() const { return solved.data_places().size(); }
  [[nodiscard]] bool data_comes_first() const { return solved.data_places().back() + 1U == k(); }
};

// What a mark's detail holds.
struct LdpcEffort {
  unsigned changed_bits, iterations;

  [[nodiscard]] unsigned detail() const { return changed_bits << 10 | iterations; }
  static LdpcEffort of(unsigned detail) { return {detail >> 10, detail & 1023}; }
};

// A word iterates until it passes every check. Its lane then takes the next word, so no word waits for a slower one.
class LdpcCoder final : public WordCoder {
 public:
  // With a `history`, it notes a word's bits after each iteration.
  explicit LdpcCoder(const LdpcCode& code, std::vector<Bits>* history = nullptr) : code_(code), history_(history) {}

  void encode(std::span<const Bit> data, std::span<Bit> word) override;
  void decode(std::span<ReceivedWord> words) override;

 private:
  struct Lane {
    ReceivedWord* word = nullptr;
    unsigned iterations = 0;
  };

  void load(unsigned lane, ReceivedWord& word);
  [[nodiscard]] LaneBits failing_lanes(LaneBits busy) const;
  void read_lane(unsigned lane);
  void finish(unsigned lane, bool passes);

  // The column of each bit that is sent, for a word with so much data.
  std::span<const CheckMatrix::Place> sent_places(std::size_t data_bits);

  const LdpcCode& code_;
  std::vector<Bits>* history_;
  std::unique_ptr<Propagation> propagation_;
  std::vector<Lane> lanes_;
  std::vector<LaneBits> decisions_;
  std::vector<CheckMatrix::Place> sent_places_;
  std::vector<Soft> spread_;
  Bits bits_, received_;
};

}  // namespace linklab
