#pragma once

#include "gaussian_errors.hpp"
#include "linklab/core/modulation.hpp"
#include "waveform/shaped.hpp"

namespace linklab {

// Looks each symbol's point up, and decides for the nearest point, on a line or in a plane.
// A metric is the squared distance to the nearest point whose bit is 0, less that to the nearest whose bit is 1.
class PointMapper : public Mapper {
 public:
  explicit PointMapper(const Constellation& constellation) : constellation_(constellation) {}

  void map(std::span<const Bit> bits, std::vector<float>& points) override;
  void metrics(std::span<const float> points, std::vector<Soft>& out) override;

 private:
  void demap_binary(std::span<const float> points, std::vector<Soft>& out) const;

  const Constellation& constellation_;
};

// PointMapper's metrics for any number of points.
void nearest_point_metrics(const Constellation& constellation, std::span<const float> points, Soft* out);

// A modulation whose samples are its carriers' rows times its points, and whose mapper needs only the constellation.
template <class ItsMapper = PointMapper>
class PointModulation : public Modulation {
 public:
  using Modulation::Modulation;
  [[nodiscard]] std::unique_ptr<Mapper> mapper() const override { return std::make_unique<ItsMapper>(constellation()); }
  [[nodiscard]] std::unique_ptr<Waveform> waveform() const override { return waveform_of(carriers()); }
  [[nodiscard]] std::unique_ptr<Synchroniser> synchroniser() const override { return matched_filters(carriers()); }

  // A mapper that does not decide by the nearest point overrides this.
  [[nodiscard]] std::optional<ChipErrors> chip_errors(double sigma) const override {
    return nearest_point_errors(constellation(), sigma);
  }
};

}  // namespace linklab
