#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "linklab/core/marks.hpp"

namespace linklab {

// Which outputs of a convolutional code are sent. The pattern starts afresh with each burst.
class Puncturing {
 public:
  // The pattern has a 1 for each output that is sent, step by step. Every step sends one at least.
  Puncturing(std::string_view pattern, std::size_t outputs) : pattern_(pattern), outputs_(outputs) {
    for (std::size_t at = 0; at < pattern.size(); ++at) {
      if (at % outputs == 0) before_.push_back(kept_.size());
      if (pattern[at] == '1') kept_.push_back(at);
    }
  }

  [[nodiscard]] std::string_view pattern() const { return pattern_; }
  [[nodiscard]] bool drops_any() const { return pattern_.size() > outputs_; }
  [[nodiscard]] std::size_t period() const { return before_.size(); }  // in steps
  [[nodiscard]] bool sends(std::uint64_t output) const { return pattern_[output % pattern_.size()] == '1'; }

  // How many bits the first steps send, and where those of some steps lie.
  [[nodiscard]] std::uint64_t sent_by(std::uint64_t steps) const {
    if (!drops_any()) return steps * outputs_;
    return steps / period() * kept_.size() + before_[steps % period()];
  }
  [[nodiscard]] Range bits_of(Range steps) const { return {sent_by(steps.begin), sent_by(steps.end)}; }

  // The step that sends this bit, which is also the number of whole steps before it.
  [[nodiscard]] std::uint64_t step_of(std::uint64_t bit) const {
    return bit / kept_.size() * period() + kept_[bit % kept_.size()] / outputs_;
  }

  // Takes out what is not sent, from the outputs of the steps from `first_step` on. Returns how many are left.
  template <class Value>
  std::size_t drop(std::span<Value> outputs, std::uint64_t first_step) const {
    if (!drops_any()) return outputs.size();
    std::size_t left = 0, place = first_step % period() * outputs_;
    for (const Value value : outputs) {
      outputs[left] = value;
      left += pattern_[place] == '1' ? 1 : 0;
      if (++place == pattern_.size()) place = 0;
    }
    return left;
  }

  // The reverse, for the values of whole steps from the pattern's start on. What was not sent gets 0.
  template <class Value>
  void fill(std::vector<Value>& values) const {
    if (!drops_any()) return;
    std::size_t left = values.size();
    values.resize(step_of(left) * outputs_);
    for (std::size_t at = values.size(), place = at % pattern_.size(); at-- > 0;) {
      place = (place == 0 ? pattern_.size() : place) - 1;
      values[at] = pattern_[place] == '1' ? values[--left] : 0;
    }
  }

 private:
  std::string_view pattern_;
  std::size_t outputs_;
  std::vector<std::size_t> kept_, before_;
};

}  // namespace linklab
