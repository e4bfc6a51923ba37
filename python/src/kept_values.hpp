#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "linklab/core/errors.hpp"
#include "linklab/link/trace.hpp"

namespace linklab {

// All that a call keeps for Python, by name. As a tap, it joins each layer's pieces through all the bursts.
class KeptValues final : public Tap {
 public:
  static constexpr std::size_t max_bytes = std::size_t{1} << 30;

  struct Array {
    std::string name;
    bool holds_floats;
    std::string bytes = {};
    Layer::Kind kind = Layer::delivered;
  };

  template <class Value>
  void add(std::string_view name, std::span<const Value> values, Layer::Kind kind = Layer::delivered) {
    total_ += values.size_bytes();
    if (total_ > max_bytes) {
      throw UsageError(
          fmt::format("a call returns at most {} GiB of payload, samples, layers and events. Shorten the "
                      "message, or write them to a file with --output, --samples-out or --events.",
                      max_bytes >> 30));
    }
    auto array = std::ranges::find(arrays_, name, &Array::name);
    if (array == arrays_.end())
      array = arrays_.insert(array,
                             {.name = std::string(name), .holds_floats = std::is_same_v<Value, float>, .kind = kind});
    array->bytes.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
  }

  [[nodiscard]] std::size_t notes_wanted(std::uint64_t /*burst*/) const override { return 1; }

  void see(const Layer& layer) override {
    // These two are made for drawing: they lack Q, and a pulse's tails. The real samples come by add().
    if (layer.kind == Layer::samples || layer.kind == Layer::noisy_samples) return;
    std::visit([&](auto values) { add(layer_name(layer.kind, layer.index), values, layer.kind); }, layer.values);
  }

  // In the order of the chain. The options set the order of the layers between the message and the scrambler.
  [[nodiscard]] std::vector<Array>& in_order() {
    std::ranges::stable_sort(arrays_, {}, [](const Array& array) { return std::max(array.kind, Layer::coded); });
    return arrays_;
  }

 private:
  std::vector<Array> arrays_;
  std::size_t total_ = 0;
};

}  // namespace linklab
