#include <fmt/format.h>
#include <gmock/gmock.h>

#include <fstream>
#include <random>

#include "code_support.hpp"
#include "polar/cancellation.hpp"
#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

using Values = std::vector<int>;

// By G's definition: row i has a 1 in each column whose binary digits are among its own.
Bits times_g(std::span<const Bit> u) {
  Bits x(u.size());
  for (std::size_t row = 0; row < u.size(); ++row) {
    for (std::size_t column = 0; column <= row && u[row] != 0; ++column) x[column] ^= (row & column) == column ? 1 : 0;
  }
  return x;
}

// The value of the bit of u that follows these, worked out afresh as the textbooks define it.
int next_value(Values values, std::span<const Bit> known) {
  for (std::size_t half = values.size() / 2; half > 0; half /= 2) {
    const bool is_later = known.size() >= half;
    const Bits a = is_later ? times_g(known.first(half)) : Bits();
    for (std::size_t i = 0; i < half; ++i) {
      const int p = values[i], q = values[half + i];
      values[i] =
          is_later ? q + (a[i] != 0 ? -p : p) : std::min(std::abs(p), std::abs(q)) * ((p < 0) != (q < 0) ? -1 : 1);
    }
    known = known.subspan(is_later ? half : 0);
  }
  return values[0];
}

// The plain twin of both kernels: a list decoder that takes one bit at a time. It returns codewords, the best first.
std::vector<Bits> plain_list(const PolarLayout& layout, const Values& values, std::size_t list) {
  std::vector<std::pair<int, Bits>> paths(1);
  for (std::size_t place = 0; place < layout.size(); ++place) {
    std::vector<std::pair<int, Bits>> longer;
    for (const auto& [cost, bits] : paths) {
      const int value = next_value(values, bits);
      for (std::size_t bit = 0; bit <= layout.free_among(place, 1); ++bit)
        longer.emplace_back(cost + ((value < 0) == (bit == 1) ? 0 : std::abs(value)), bits)
            .second.push_back(static_cast<Bit>(bit));
    }
    std::ranges::sort(longer);
    longer.resize(std::min(longer.size(), list));
    paths = longer;
  }
  std::vector<Bits> words;
  for (const auto& path : paths) words.push_back(times_g(path.second));
  return words;
}

// Large and uneven, so that costs do not tie, but no sum of 32 overflows.
std::vector<std::int16_t> uneven_values(std::mt19937& random) {
  std::vector<std::int16_t> values(32);
  for (std::int16_t& value : values) value = static_cast<std::int16_t>(static_cast<int>(random() % 2001) - 1000);
  return values;
}

Bits lane_of(std::span<const LaneBits> places, unsigned lane) {
  Bits bits(places.size());
  take_lane(places, lane, bits.data());
  return bits;
}

TEST(Polar, BothKernelsAgreeWithThePlainTwin) {
  std::mt19937 random(3);
  std::vector<LaneBits> places(32);
  for (const std::size_t free : {7, 16, 27}) {
    const PolarLayout layout(32, 32, free);
    for (const unsigned list : {1, 2, 5, 8, 12, 32}) {
      const auto values = uneven_values(random);
      const std::vector<Bits> expected = plain_list(layout, {values.begin(), values.end()}, list);
      on_each_instruction_set([&](const std::string& name) {
        Cancellation decoder(32, list == 1 ? Cancellation::word_lanes : list);
        std::vector<Bits> found;
        if (list == 1) {
          std::ranges::copy(values, decoder.word_in(11, values.size()).begin());
          decoder.decode_each(layout, places);
          found.push_back(lane_of(places, 11));
        } else {
          decoder.load_all(values);
          for (const unsigned lane : decoder.decode_list(layout, list, places)) found.push_back(lane_of(places, lane));
        }
        EXPECT_EQ(found.at(0), expected.at(0)) << name << ", " << free << ", " << list;
        EXPECT_THAT(found, ::testing::UnorderedElementsAreArray(expected)) << name << ", " << free << ", " << list;
      });
    }
  }
}

TEST(Polar, EverySizeIsEncodedByGAndDecodedInEachLaneAsAlone) {
  std::mt19937 random(4);
  for (std::size_t n = PolarLayout::shortest; n <= PolarLayout::longest; n *= 2) {
    for (const std::size_t k : {std::size_t{1}, n / 3, n / 2, n - 1}) {
      const PolarLayout layout(n, n, k);
      const Bits data = random_bits(k, n);
      Bits u(n);
      for (std::size_t i = 0; i < k; ++i) u[layout.free_places()[i]] = data[i];
      EXPECT_EQ(codewords_of(*corrector_of(fmt::format("polar:n={}:k={}", n, k)), data), times_g(u)) << n << ", " << k;

      // A list of one path is another walk through the same code.
      Cancellation together(n, Cancellation::word_lanes), alone(n, 1);
      std::vector<LaneBits> places(n);
      std::vector<Bits> expected;
      for (unsigned lane = 0; lane < Cancellation::word_lanes; ++lane) {
        const auto values = together.word_in(lane, n);
        for (std::int16_t& value : values) value = static_cast<std::int16_t>(static_cast<int>(random() % 20001) - 4000);
        alone.load_all(values);
        expected.push_back(lane_of(places, alone.decode_list(layout, 1, places).at(0)));
      }
      together.decode_each(layout, places);
      for (unsigned lane = 0; lane < expected.size(); ++lane)
        EXPECT_EQ(lane_of(places, lane), expected[lane]) << n << ", " << k << ", lane " << lane;
    }
  }
}

TEST(Polar, GivesTheSameResultOnEveryInstructionSet) {
  for (const std::string spec : {"polar", "polar:n=256:k=100:list=8", "polar:n=256:k=100:list=20:adaptive=false"}) {
    const auto code = corrector_of(spec);
    std::vector<Soft> values = noisy_codewords(*code, random_bits(18 * code->block_bits() + 9, 1), 1, 1);
    values[3] = NAN;
    const DecodedWords usual = decoded_words(*code, values);
    on_each_instruction_set(
        [&](const std::string& name) { EXPECT_TRUE(decoded_words(*code, values) == usual) << name; });
  }
}

TEST(Polar, PutsTheDataAndThenItsCrcAtTheMostReliablePlaces) {
  // The 16 most reliable of 32, by 3GPP TS 38.212. The CRC of a lone last 1 is the polynomial itself.
  Bits u(32);
  const Bits free = bits_of("00001 11000100001");
  for (auto bit = free.begin();
       const std::size_t place : {7, 11, 13, 14, 15, 19, 21, 22, 23, 25, 26, 27, 28, 29, 30, 31})
    u[place] = *bit++;
  EXPECT_EQ(codewords_of(*corrector_of("polar:n=32:k=16"), free), times_g(u));
  EXPECT_EQ(codewords_of(*corrector_of("polar:n=32:k=5:list=2"), bits_of("00001")), times_g(u));
}

TEST(Polar, FollowsThePublishedOrderToItsEnd) {
  std::ifstream file(LINKLAB_SOURCE_DIR "/../shared/codes/polar_5g.pc");
  if (!file) GTEST_SKIP() << "there is no ../shared/codes";
  std::string header;
  file >> header >> header >> header;
  std::size_t count = 0;
  for (std::size_t place = 0; file >> place;) EXPECT_EQ(PolarLayout(1024, 1024, ++count).free_among(place, 1), 1U);
  EXPECT_EQ(count, 1024U);
}

TEST(Polar, EveryShortWordKeepsItsChecksAndIsCorrected) {
  for (const std::string spec : {"polar:n=128:k=64", "polar:n=128:k=64:list=4"}) {
    const auto code = corrector_of(spec);
    for (std::size_t size = 1; size <= 64; ++size) {
      const Bits data = random_bits(size, size);
      Bits word = codewords_of(*code, data);
      ASSERT_EQ(word.size(), 64 + size);
      word[size] ^= 1;
      EXPECT_EQ(decoded_words(*code, soft(word)).data, data) << spec << ", " << size;
    }
  }
}

TEST(Polar, SaysWhatWouldBeAccepted) {
  const auto refusal = [](const std::string& spec) { return usage_error([&] { corrector_of(spec); }); };
  EXPECT_THAT(refusal("polar:n=100"), ::testing::HasSubstr("64 or 128"));
  EXPECT_THAT(refusal("polar:n=64:k=60:list=8"), ::testing::HasSubstr("at most 53"));
  EXPECT_THAT(refusal("polar:n=8:list=2"), ::testing::HasSubstr("16 or more"));
}

}  // namespace
}  // namespace linklab::testing
