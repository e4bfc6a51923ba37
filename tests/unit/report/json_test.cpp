#include <gtest/gtest.h>

#include <limits>
#include <sstream>

#include "linklab/report/json.hpp"

namespace linklab {
namespace {

TEST(JsonWriting, NestsAndEndsEachResultWithANewLine) {
  std::ostringstream out;
  JsonWriter json(out);
  json.begin_object().field("a", true).key("b").begin_array().begin_object().end_object().null().end_array();
  json.field("c", "d").end_object();
  json.begin_object().array("e", std::vector<int>{-1, 0}).end_object();
  EXPECT_EQ(out.str(), "{\"a\":true,\"b\":[{},null],\"c\":\"d\"}\n{\"e\":[-1,0]}\n");
}

TEST(JsonWriting, KeepsNumbersShortAndTextValid) {
  std::ostringstream out;
  JsonWriter json(out);
  json.begin_array().value(0.1F).value(0.1).value(-0.0F).value(std::numeric_limits<double>::infinity());
  json.value(std::numeric_limits<std::uint64_t>::max()).value("\"\x1b\xff").end_array();
  EXPECT_EQ(out.str(), "[0.1,0.1,0,null,18446744073709551615,\"\\\"\\u001b\\ufffd\"]\n");
}

TEST(JsonWriting, SendsALongArrayBeforeItEnds) {
  std::ostringstream out;
  JsonWriter json(out);
  json.begin_array().values(std::vector<float>(100000, 0.5F));
  EXPECT_GT(out.str().size(), 300000);
}

}  // namespace
}  // namespace linklab
