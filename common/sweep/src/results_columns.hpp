#pragma once

#include <functional>

#include "linklab/sweep/option_table.hpp"
#include "linklab/sweep/results.hpp"

namespace linklab {

enum class ValueKind : std::uint8_t { truth, whole, real, text };

struct ResultColumn {
  std::string name;
  ValueKind kind = ValueKind::text;
  std::function<Field::Value(const Record&)> get;
  std::function<void(Record&, const Field::Value&)> set;  // the value is of the column's kind
  bool nullable = false, measured = false;
  bool required = false;  // a file that lacks it cannot be read
};

const std::vector<ResultColumn>& result_columns();

}  // namespace linklab
