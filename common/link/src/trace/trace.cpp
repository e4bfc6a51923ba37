#include "linklab/link/trace.hpp"

#include <array>

namespace linklab {
namespace {

bool holds_samples(Layer::Kind kind) { return kind == Layer::samples || kind == Layer::noisy_samples; }

}  // namespace

std::string layer_name(Layer::Kind kind, unsigned corrector) {
  constexpr std::array<std::string_view, Layer::delivered + 1> names{
      "message",   "checked",      "framed",        "coded",        "scrambled",  "chips",
      "points",    "samples",      "noisy_samples", "noisy_points", "soft_chips", "damaged_chips",
      "line_bits", "damaged_bits", "descrambled",   "corrected",    "delivered"};
  return std::string(names.at(kind)) + (corrector == 0 ? "" : std::to_string(corrector + 1));
}

const Trace::KeptLayer* Trace::KeptBurst::find(Layer::Kind kind, unsigned corrector) const {
  const auto found = std::ranges::find_if(
      layers, [&](const KeptLayer& layer) { return layer.kind == kind && layer.index == corrector; });
  return found == layers.end() ? nullptr : &*found;
}

const Trace::KeptLayer* Trace::KeptBurst::decided_chips() const {
  const KeptLayer* damaged = find(Layer::damaged_chips);
  return damaged != nullptr ? damaged : find(Layer::soft_chips);
}

std::size_t Trace::notes_wanted(std::uint64_t burst) const { return burst < limits_.bursts ? limits_.values : 0; }

void Trace::see_modem(std::uint64_t burst, const ModemNotes& notes) {
  if (!bursts_.empty() && bursts_.back().index == burst) bursts_.back().modem = notes;
}

void Trace::see(const Layer& layer) {
  if (bursts_.empty() || bursts_.back().index != layer.burst) bursts_.push_back({layer.burst});
  std::vector<KeptLayer>& layers = bursts_.back().layers;
  const KeptLayer* known = bursts_.back().find(layer.kind, layer.index);
  KeptLayer& kept = known == nullptr ? layers.emplace_back(KeptLayer{layer.kind, layer.index, std::string(layer.name)})
                                     : layers[static_cast<std::size_t>(known - layers.data())];

  const std::size_t cap = holds_samples(layer.kind) ? limits_.samples : limits_.values;
  if (const auto* bits = std::get_if<std::span<const Bit>>(&layer.values)) {
    append(kept.bits, at_most(*bits, cap - kept.bits.size()));
    kept.size += bits->size();
  } else {
    const auto values = std::get<std::span<const float>>(layer.values);
    const auto taken = at_most(values, cap - kept.values.size());
    append(kept.values, taken);
    if (layer.kind >= Layer::soft_chips) append_hard(kept.bits, taken);
    kept.size += values.size();
  }
  // Damage is marked beside the notes, so there is room for both.
  for (const Mark& mark : layer.marks) {
    if (mark.out.begin <= cap && kept.marks.size() < 2 * limits_.values) kept.marks.push_back(mark);
  }
}

}  // namespace linklab
