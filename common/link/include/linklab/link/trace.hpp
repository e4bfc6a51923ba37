#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "linklab/core/modem_notes.hpp"
#include "linklab/core/tap.hpp"

namespace linklab {

// As the workbench and Python call it. A second corrector's layers are coded2 and corrected2.
std::string layer_name(Layer::Kind kind, unsigned corrector = 0);

// A tap that keeps the start of each layer of the first few bursts, for views and figures.
class Trace final : public Tap {
 public:
  struct Limits {
    std::uint64_t bursts = 1;
    std::size_t values = 16384;    // in each layer of a burst, and as many marks
    std::size_t samples = 262144;  // the same, for the two layers of samples
  };

  struct KeptLayer {
    Layer::Kind kind;
    unsigned index = 0;
    std::string name;
    std::uint64_t size = 0;     // of the whole layer, of which only the start may be kept
    Bits bits;                  // its bits, or the hard decisions of its soft values
    std::vector<float> values;  // its soft values, coordinates or volts
    std::vector<Mark> marks;
  };

  struct KeptBurst {
    std::uint64_t index = 0;
    std::vector<KeptLayer> layers;  // in the order of the chain
    ModemNotes modem = {};

    // Null if the link has no such layer.
    [[nodiscard]] const KeptLayer* find(Layer::Kind kind, unsigned corrector = 0) const;
    [[nodiscard]] const KeptLayer* decided_chips() const;  // as the line decoder gets them, after any damage
  };

  Trace() = default;
  explicit Trace(Limits limits) : limits_(limits) {}

  [[nodiscard]] std::size_t notes_wanted(std::uint64_t burst) const override;
  void see(const Layer& layer) override;
  void see_modem(std::uint64_t burst, const ModemNotes& notes) override;

  [[nodiscard]] const std::vector<KeptBurst>& bursts() const { return bursts_; }

 private:
  Limits limits_;
  std::vector<KeptBurst> bursts_;
};

}  // namespace linklab
