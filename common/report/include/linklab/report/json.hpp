#pragma once

#include <concepts>
#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>

namespace linklab {

// Writes JSON as it is built, so an array of any length takes no memory:
//
//   JsonWriter json(std::cout);
//   json.begin_object().field("name", name).array("levels", levels).end_object();
//
// Closing the outermost object ends the line. Numbers are as short as reads back the same, or null if not finite.
class JsonWriter {
 public:
  explicit JsonWriter(std::ostream& out) : out_(out) {}

  JsonWriter& begin_object() { return open('{'); }
  JsonWriter& end_object() { return close('}'); }
  JsonWriter& begin_array() { return open('['); }
  JsonWriter& end_array() { return close(']'); }
  JsonWriter& key(std::string_view name);

  JsonWriter& null() { return item("null"); }
  JsonWriter& value(std::string_view text);  // broken UTF-8 becomes U+FFFD
  JsonWriter& value(float number);
  JsonWriter& value(double number);
  template <std::integral Whole>
  JsonWriter& value(Whole number) {
    if constexpr (std::same_as<Whole, bool>) {
      return item(number ? "true" : "false");
    } else {
      return item(std::to_string(number));
    }
  }

  template <class Value>
  JsonWriter& field(std::string_view name, const Value& content) {
    return key(name).value(content);
  }

  // More items of the open array.
  template <class Values>
  JsonWriter& values(const Values& items) {
    for (const auto& one : items) value(one);
    return *this;
  }

  template <class Values>
  JsonWriter& array(std::string_view name, const Values& items) {
    return key(name).begin_array().values(items).end_array();
  }

 private:
  JsonWriter& item(std::string_view text);
  JsonWriter& open(char bracket);
  JsonWriter& close(char bracket);
  void send();

  std::ostream& out_;
  std::string pending_;
  unsigned depth_ = 0;
  bool needs_comma_ = false;
};

}  // namespace linklab
