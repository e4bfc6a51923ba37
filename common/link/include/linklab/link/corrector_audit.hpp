#pragma once

#include "linklab/link/lineage.hpp"

namespace linklab {

// One corrector's work on a burst, held against what was sent: a decoder cannot know that it was misled.
// Positions are those of the transmitter's layers, also for a corrector inside the frames.
class CorrectorAudit {
 public:
  // The gravest comes last.
  enum Result : std::uint8_t {
    idle,          // there is nothing to correct, or the corrector only moves bits
    ignored,       // the wrong bit is padding
    mended,        // it changed the codeword, and the data is right
    missed,        // it changed nothing, and the data is wrong
    miscorrected,  // it changed the codeword, and the data is wrong
    failed,        // it knows that the codeword is beyond it
  };

  struct Finding {
    unsigned corrector = 0;  // in the order of the options
    Result result = idle;
    std::optional<Mark> mark = {};   // the decoder's own `mended` or `failed`
    Ranges spoilt = {};              // the data bits that are wrong on this account
    bool spoils_neighbours = false;  // those are not these bits' own, as can happen in a trellis
  };

  CorrectorAudit(const Lineage& lineage, unsigned corrector);

  [[nodiscard]] const Trace::KeptLayer& codewords() const { return coded_; }
  [[nodiscard]] bool corrects() const { return adds_redundancy(corrector_); }

  // The gravest result among the codewords that hold these coded bits, with all that they spoil.
  [[nodiscard]] Finding judge(const Ranges& coded_bits) const;

  // Of a `mended` or `failed` mark of a corrector inside a frame, which counts from the start of that frame.
  [[nodiscard]] Finding judge_inside(std::size_t frame, const Mark& mark) const;

  // Whether the decoder got these coded bits in their places. Inside a frame that was not found whole, it did not.
  [[nodiscard]] bool saw(const Ranges& coded_bits) const;

  // A codeword's wrong bits as it arrived, and after each iteration of its decoder.
  struct Progress {
    Range codeword;
    std::vector<std::uint64_t> wrong_bits;
  };

  // For the first codewords that the decoder changed or gave up on. There are none unless it iterates.
  [[nodiscard]] std::vector<Progress> progress(std::size_t most_codewords) const;

 private:
  void gather_outside();
  void gather_inside();
  void find_accepted(const Bits& data, std::uint64_t data_stride);
  [[nodiscard]] Finding judge_bit(std::uint64_t at) const;

  const Lineage& lineage_;
  unsigned index_;
  const Corrector& corrector_;
  const Trace::KeptLayer& coded_;
  std::uint64_t coded_stride_ = 0;  // of a full frame, for a corrector inside
  Ranges seen_, filler_, wrong_in_, wrong_out_;
  Ranges accepted_;  // the coded bits that are still wrong when the decoder's data is encoded again
  std::vector<Mark> marks_;
  std::vector<Soft> values_;  // as the decoder got them, if it reads soft values
};

// For each corrector, in the receiver's order. There are none if the receiver's side is not known.
std::vector<CorrectorAudit> audit_correctors(const Lineage& lineage);

}  // namespace linklab
