// The mistakes that a newcomer makes with the library. Each must be named, and none may crash.
#include <gmock/gmock.h>

#include "linklab/link.hpp"
#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

using ::testing::HasSubstr;

std::string error_of_scheme(const LineCodeScheme& scheme) {
  return usage_error([&] {
    Registry registry = builtin_registry();
    registry.add(scheme);
    const Link link({.line_code = scheme.name}, registry);
  });
}

TEST(Misuse, OfASchemeIsNamed) {
  const auto nothing = [](const Args&) { return std::unique_ptr<LineCode>(); };
  const auto undeclared = [&](const Args& args) { return args.flag("inv") ? nullptr : nothing(args); };
  EXPECT_THAT(error_of_scheme({.name = "None", .make = nothing}), HasSubstr("cannot be named 'none'"));
  EXPECT_THAT(error_of_scheme({.name = "a+b", .make = nothing}), HasSubstr("cannot be named 'a+b'"));
  EXPECT_THAT(error_of_scheme({.name = "mine"}), HasSubstr("needs a function in .make"));
  EXPECT_THAT(error_of_scheme({.name = "mine", .make = nothing}), HasSubstr("returned no scheme"));
  EXPECT_THAT(error_of_scheme({.name = "mine", .make = undeclared}), HasSubstr("'inv', which is not among"));
  EXPECT_THAT(usage_error([] { chip_text({0U - 1U}); }), HasSubstr("unsigned number that went below 0"));
}

TEST(Misuse, OfALinkIsNamed) {
  const Link link(LinkOptions::bare());
  const auto error_of = [&](const ChannelOptions& channel, const Bits& message) {
    return usage_error([&] { transmit(link, channel, message); });
  };
  EXPECT_THAT(usage_error([&] { static_cast<void>(*link.line_code()); }), HasSubstr("is none"));
  EXPECT_THAT(error_of({}, {'H', 'i'}), HasSubstr("must be 0 or 1"));
  EXPECT_THAT(error_of({.noise = {NoiseLevel::sigma, -5}}, {1}), HasSubstr("--sigma: '-5' is negative"));
  EXPECT_THAT(error_of({.noise = {NoiseLevel::ebn0_db, -1000}}, {1}), HasSubstr("--ebn0"));
  EXPECT_THAT(error_of({.flip_rate = 5}, {1}), HasSubstr("--flip-rate"));
}

}  // namespace
}  // namespace linklab::testing
