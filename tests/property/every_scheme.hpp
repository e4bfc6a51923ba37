#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <string>
#include <vector>

#include "linklab/link/link.hpp"

namespace linklab::testing {

// One way to use a registered scheme: each spec among its examples.
struct SchemeUse {
  const SchemeInfo* scheme;
  std::string spec;

  [[nodiscard]] std::string flags() const { return "--" + std::string(kind_option(scheme->kind)) + " " + spec; }
};

inline std::vector<SchemeUse> every_scheme() {
  std::vector<SchemeUse> uses;
  for (const SchemeInfo* scheme : builtin_registry().schemes()) {
    for (const Example& example : scheme->examples) {
      if (uses.empty() || uses.back().spec != example.spec || uses.back().scheme != scheme)
        uses.push_back({scheme, example.spec});
    }
  }
  return uses;
}

// Runs a property on a fixed seed, and shrinks any failure.
template <class Property>
void check_property(const std::string& what, int cases, Property property) {
#ifdef LINKLAB_SANITIZED
  cases = (cases + 2) / 3;  // each takes many times as long, and the release build has run them all
#endif
  const rc::detail::TestParams params{.seed = 2024, .maxSuccess = cases, .maxSize = 100};
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, params);
  std::ostringstream account;
  rc::detail::printResultMessage(result, account);
  EXPECT_TRUE(result.template is<rc::detail::SuccessResult>()) << what << "\n" << account.str();
}

}  // namespace linklab::testing
