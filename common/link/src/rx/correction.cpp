#include "correction.hpp"

namespace linklab {
namespace {

bool is_repair(const Mark& mark) { return mark.kind == Mark::mended || mark.kind == Mark::failed; }

}  // namespace

Correction::Correction(const Link& link) : link_(link) {
  for (unsigned index = 0; index < link.correctors().size(); ++index) {
    const auto& corrector = link.correctors()[index];
    steps_.emplace_back(corrector->decoder(), Layer{Layer::corrected, index, corrector.spec});
  }
}

void Correction::begin(const Monitor& monitor, std::optional<std::uint64_t> data_bits) {
  held_.clear();
  for (unsigned index = 0; index < steps_.size(); ++index) {
    steps_[index].begin(monitor, data_bits.value_or(no_limit));
    if (data_bits) data_bits = link_.correctors()[index]->coded_size(*data_bits);
  }
}

std::span<const Soft> Correction::run(std::span<const Soft> coded, bool last, std::vector<Repair>& repairs,
                                      const BatchDecoder::Burst* batched) {
  // Where one corrector's repairs lie in another's data can depend on the whole burst.
  if (steps_.size() > 1) {
    append(held_, coded);
    if (!last) return {};
    coded = held_;
  }
  const std::size_t first = repairs.size();
  for (auto index = static_cast<unsigned>(steps_.size()); index-- > 0;) {
    carry_back(repairs, first, index, coded.size());
    const bool is_done = batched != nullptr && index + 1 == steps_.size();
    coded = is_done ? steps_[index].adopt(batched->out, batched->marks) : steps_[index].run(coded, last);
    for (const Mark& mark : steps_[index].marks()) {
      if (is_repair(mark)) repairs.emplace_back(mark);
    }
  }
  if (steps_.size() > 1) {
    std::ranges::sort(std::span(repairs).subspan(first), {}, [](const Repair& repair) { return repair.bits.begin; });
  }
  return coded;
}

// Moves the repairs from `first` on from a corrector's coded bits to its data.
void Correction::carry_back(std::vector<Repair>& repairs, std::size_t first, unsigned through,
                            std::uint64_t coded_bits) const {
  if (repairs.size() == first) return;
  const Corrector& corrector = *link_.correctors()[through].scheme;
  // A code with bits to spare has its own say on whether the damage is beyond it.
  const bool judges_again = adds_redundancy(corrector);
  const std::vector<Repair> coded(repairs.begin() + static_cast<std::ptrdiff_t>(first), repairs.end());
  repairs.erase(repairs.begin() + static_cast<std::ptrdiff_t>(first), repairs.end());
  for (const Repair& repair : coded) {
    for (std::uint64_t at = repair.bits.begin; at < std::min(repair.bits.end, coded_bits); ++at) {
      const Repair carried{range_at(corrector.origin(at, coded_bits), 1), repair.failed && !judges_again};
      if (at == repair.bits.begin || repairs.back().bits != carried.bits) repairs.push_back(carried);
    }
  }
}

std::vector<Bits> Correction::outputs() const {
  std::vector<Bits> all;
  for (const BufferedStage<Soft>& step : steps_) append_hard(all.emplace_back(), step.output());
  return all;
}

std::vector<std::vector<Soft>> Correction::soft_inputs(std::span<const Soft> coded) const {
  std::vector<std::vector<Soft>> all(steps_.size());
  for (std::size_t index = steps_.size(); index-- > 0; coded = steps_[index].output()) {
    if (link_.correctors()[index]->uses_soft_values()) append(all[index], coded);
  }
  return all;
}

std::string Correction::doubt() const {
  for (std::size_t index = 0; index < steps_.size(); ++index) {
    const auto marks = steps_[index].marks();
    const auto found = std::ranges::find(marks, Mark::doubt, &Mark::kind);
    if (found != marks.end()) return link_.correctors()[index].spec + ": " + link_.correctors()[index]->explain(*found);
  }
  return "";
}

std::vector<Frame::InnerCorrection> Correction::corrections() const {
  std::vector<Frame::InnerCorrection> all;
  for (auto index = static_cast<unsigned>(steps_.size()); index-- > 0;) {
    for (const Mark& mark : steps_[index].marks()) {
      if (is_repair(mark)) all.push_back({index, mark});
    }
  }
  return all;
}

}  // namespace linklab
