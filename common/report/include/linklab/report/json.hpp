#pragma once

#include <concepts>
#include <functional>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

namespace linklab {

// Writes JSON as it is built, so an array of any length takes no memory:
//
//   JsonWriter json(std::cout);
//   json.begin_object().field("name", name).array("levels", levels).end_object();
//
// Closing the outermost object ends the line. Numbers are as short as reads back the same, or null if not finite.
// On a stream with std::showpoint, a real number that is whole ends in ".0", so that its reader keeps its type.
class JsonWriter {
 public:
  explicit JsonWriter(std::ostream& out) : out_(out) {}

  JsonWriter& begin_object() { return open('{'); }
  JsonWriter& end_object() { return close('}'); }
  JsonWriter& begin_array() { return open('['); }
  JsonWriter& end_array() { return close(']'); }
  JsonWriter& key(std::string_view name);

  JsonWriter& null() { return item("null"); }
  JsonWriter& value(std::string_view text);                                   // broken UTF-8 becomes U+FFFD
  JsonWriter& whole_number(std::string_view digits) { return item(digits); }  // of any size
  JsonWriter& value(float number);
  JsonWriter& value(double number);
  JsonWriter& value(std::monostate /*nothing*/) { return null(); }
  template <std::integral Whole>
  JsonWriter& value(Whole number) {
    if constexpr (std::same_as<Whole, bool>) return item(number ? "true" : "false");
    return item(std::to_string(number));
  }
  template <class Value>
  JsonWriter& value(const std::optional<Value>& content) {
    return content ? value(*content) : null();
  }

  template <class Value>
  JsonWriter& field(std::string_view name, const Value& content) {
    return key(name).value(content);
  }

  // A text of any length, from the letter at each place. The letters must need no escapes.
  JsonWriter& long_text(std::string_view name, std::size_t size, const std::function<char(std::size_t)>& letter_at);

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

  // An array with an object for each item. `write` gives its fields.
  template <class Items, class Write>
  JsonWriter& objects(std::string_view name, const Items& items, Write write) {
    key(name).begin_array();
    for (const auto& one : items) {
      begin_object();
      write(one);
      end_object();
    }
    return end_array();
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
