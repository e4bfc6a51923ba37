#pragma once

#include <optional>
#include <string>
#include <vector>

#include "buffered_stage.hpp"
#include "linklab/core/batch_decoder.hpp"
#include "linklab/link/decoded.hpp"
#include "linklab/link/link.hpp"

namespace linklab {

// Bits that a corrector changed, or gave up on.
struct Repair {
  Repair(Range its_bits, bool it_failed) : bits(its_bits), failed(it_failed) {}
  explicit Repair(const Mark& mark) : Repair(mark.out, mark.kind == Mark::failed) {}

  Range bits;
  bool failed;
};

// A link's correctors in the receiving direction, the last one first.
class Correction {
 public:
  explicit Correction(const Link& link);

  // With the size of the data, padding is dropped at each stage.
  void begin(const Monitor& monitor, std::optional<std::uint64_t> data_bits);

  // Adds to `repairs`, in order, no later than it returns the bits that they concern.
  // `batched` holds what the last corrector made of this whole burst, if that has been decoded already.
  std::span<const Soft> run(std::span<const Soft> coded, bool last, std::vector<Repair>& repairs,
                            const BatchDecoder::Burst* batched = nullptr);

  // The mended and failed marks of the latest run.
  [[nodiscard]] std::vector<Frame::InnerCorrection> corrections() const;

  // The bits that each corrector gave in the latest run, in the order of the options.
  [[nodiscard]] std::vector<Bits> outputs() const;

  // The values that each corrector got from these, in the latest run. They are left out for one that hardens them.
  [[nodiscard]] std::vector<std::vector<Soft>> soft_inputs(std::span<const Soft> coded) const;

  // What a corrector doubted in the latest run, after its name; empty if none did.
  [[nodiscard]] std::string doubt() const;

 private:
  void carry_back(std::vector<Repair>& repairs, std::size_t first, unsigned through, std::uint64_t coded_bits) const;

  const Link& link_;
  std::vector<BufferedStage<Soft>> steps_;  // in the order of the options
  std::vector<Soft> held_;
};

}  // namespace linklab
