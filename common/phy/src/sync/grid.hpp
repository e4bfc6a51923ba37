#pragma once

#include <cstdint>
#include <vector>

namespace linklab::timing {

// Time is counted in ticks. A symbol that ends at tick t began one nominal symbol earlier.
using Tick = std::int64_t;
constexpr Tick ticks_per_symbol = 16;

// The recent part of an endless sequence, indexed from its start. Before the start it reads as its first value.
template <class Value>
class Recent {
 public:
  [[nodiscard]] Tick end() const { return first_ + static_cast<Tick>(values_.size()); }
  const Value& operator[](Tick at) const { return values_[static_cast<std::size_t>(at > first_ ? at - first_ : 0)]; }
  void push(const Value& value) { values_.push_back(value); }

  void forget_before(Tick at) {
    // Waiting until half can go keeps the cost of moving the rest in step with the length.
    if (at - first_ < static_cast<Tick>(values_.size() / 2) + 1) return;
    values_.erase(values_.begin(), values_.begin() + (at - first_));
    first_ = at;
  }

 private:
  std::vector<Value> values_;
  Tick first_ = 0;
};

}  // namespace linklab::timing
