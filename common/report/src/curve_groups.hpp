#pragma once

#include <span>
#include <string>
#include <vector>

#include "linklab/sweep/results.hpp"

// Sorts a sweep's records into curves, and names each by what sets it apart.
namespace linklab {

// A record whose columns can be looked up by name.
class CurvePoint {
 public:
  explicit CurvePoint(const Record& record);

  [[nodiscard]] const Record& record() const { return *record_; }
  [[nodiscard]] std::string text(const std::string& column) const;
  [[nodiscard]] std::optional<double> number(const std::string& column) const;

 private:
  const Record* record_;
  std::vector<std::string> cells_;  // in the order of fields_of()
};

struct Curve {
  std::string label;
  std::vector<const CurvePoint*> points;  // those with an x, in its order
};

struct Curves {
  std::vector<Curve> curves;
  std::vector<std::string> shared;  // what holds for all of them, apart from defaults
};

// The information bits that each real dimension of a point's symbols carries. Nothing without noise.
std::optional<double> bits_per_dimension(const Record& record);

// The level, or else a numeric link option, that takes several values.
std::string swept_column(std::span<const CurvePoint> points);

// The column `minor` is named only where no other tells two curves apart. The points must outlive the result.
Curves group_curves(std::span<const CurvePoint> points, const std::string& x, const std::string& minor = "");

}  // namespace linklab
