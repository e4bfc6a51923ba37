#include "linklab/report/json.hpp"

#include <fmt/compile.h>

#include <array>
#include <cmath>
#include <nlohmann/json.hpp>
#include <ostream>

namespace linklab {
namespace {

constexpr std::size_t json_piece = 65536;
using NumberText = std::array<char, 32>;

template <class Real>
std::string_view json_number(Real number, NumberText& text, const std::ostream& out) {
  if (!std::isfinite(number)) return "null";
  char* end = fmt::format_to(text.data(), FMT_COMPILE("{}"), number == 0 ? 0 : number);  // never -0
  if ((out.flags() & std::ios::showpoint) &&
      std::string_view(text.data(), end).find_first_of(".e") == std::string_view::npos)
    end = fmt::format_to(end, ".0");
  return {text.data(), end};
}

}  // namespace

JsonWriter& JsonWriter::key(std::string_view name) {
  value(name);
  pending_ += ':';
  needs_comma_ = false;
  return *this;
}

JsonWriter& JsonWriter::value(std::string_view text) {
  // In ASCII, so that no control code of any range reaches a terminal.
  return item(nlohmann::json(text).dump(-1, ' ', true, nlohmann::json::error_handler_t::replace));
}

JsonWriter& JsonWriter::value(float number) {
  NumberText text;
  return item(json_number(number, text, out_));
}

JsonWriter& JsonWriter::value(double number) {
  NumberText text;
  return item(json_number(number, text, out_));
}

JsonWriter& JsonWriter::long_text(std::string_view name, std::size_t size,
                                  const std::function<char(std::size_t)>& letter_at) {
  key(name).item("\"");
  for (std::size_t at = 0; at < size; ++at) {
    pending_ += letter_at(at);
    if (pending_.size() >= json_piece) send();
  }
  pending_ += '"';
  return *this;
}

JsonWriter& JsonWriter::item(std::string_view text) {
  if (needs_comma_) pending_ += ',';
  pending_ += text;
  needs_comma_ = true;
  if (pending_.size() >= json_piece) send();
  return *this;
}

JsonWriter& JsonWriter::open(char bracket) {
  item({&bracket, 1});
  needs_comma_ = false;
  ++depth_;
  return *this;
}

JsonWriter& JsonWriter::close(char bracket) {
  pending_ += bracket;
  needs_comma_ = --depth_ > 0;
  if (depth_ == 0) {
    pending_ += '\n';
    send();
  }
  return *this;
}

void JsonWriter::send() {
  out_ << pending_;
  pending_.clear();
}

}  // namespace linklab
