#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "linklab/text/text.hpp"
#include "support/process.hpp"

namespace linklab::testing::lab {

using Json = nlohmann::json;
using Words = std::vector<std::string>;

// A command line without quotes, then any arguments that may hold spaces.
inline Words command(std::string_view line, const Words& more = {}) {
  Words words;
  for (const std::string_view word : split(line, ' ')) {
    if (!word.empty()) words.emplace_back(word);
  }
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

inline std::string printed(std::string_view line, const Words& more = {}, const std::string& input = {}) {
  const Finished done = run_linklab(command(line, more), input);
  EXPECT_EQ(done.status, 0) << line << '\n' << done.err;
  return done.out;
}

inline Json result(std::string_view line, Words more = {}, int status = 0) {
  more.emplace_back("--json");
  const Finished done = run_linklab(command(line, more));
  EXPECT_EQ(done.status, status) << line << '\n' << done.err;
  return Json::parse(done.out);
}

inline void expect_refusal(const Words& words, int status, const Words& phrases) {
  const Finished done = run_linklab(words);
  SCOPED_TRACE(::testing::PrintToString(words));
  EXPECT_EQ(done.status, status) << done.err;
  EXPECT_EQ(done.out, "");
  for (const std::string& phrase : phrases) EXPECT_THAT(done.err, ::testing::HasSubstr(phrase));
}

}  // namespace linklab::testing::lab
