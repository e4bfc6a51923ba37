#include "check_matrix.hpp"

namespace linklab {

CheckMatrix CheckMatrix::transposed() const {
  std::vector<std::vector<Place>> lists(columns);
  for (std::size_t index = 0; index < rows(); ++index) {
    for (const Place place : row(index)) lists[place].push_back(static_cast<Place>(index));
  }
  CheckMatrix other{.columns = rows()};
  for (const std::vector<Place>& list : lists) {
    append(other.places, list);
    other.end_row();
  }
  return other;
}

}  // namespace linklab
