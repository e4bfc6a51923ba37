#include "linklab/analysis/analysis.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <set>

#include "linklab/analysis/identify.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/core/word_book.hpp"
#include "linklab/link/link.hpp"
#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

using std::numbers::pi;

Chosen<LineCode> code(const std::string& spec) { return builtin_registry().make_line_code(spec); }
double sinc2(double x) { return x == 0 ? 1 : std::pow(std::sin(pi * x) / (pi * x), 2); }

std::vector<int> levels_sent(const LineCode& line, const Bits& bits) {
  Bits values;
  Marks marks;
  const auto encoder = line.encoder();
  encoder->push(bits, values, marks);
  encoder->finish(values, marks);
  return to_levels(values, line.alphabet());
}

// The grid includes the frequencies of lines, where the density is a limit.
void expect_density(const std::string& spec, double p1, const std::function<double(double)>& formula) {
  const Spectrum spectrum(*code(spec), p1);
  for (int i = 0; i <= 200; ++i) {
    const double f = i / 40.0, expected = formula(f);
    EXPECT_NEAR(spectrum.density(f), expected, 1e-6 * expected + 1e-12) << spec << " at " << f;
  }
}

TEST(Spectrum, AgreesWithClosedForms) {
  for (const double p : {0.5, 0.1, 0.8}) {
    const double q = 1 - p;
    expect_density("nrz", p, [=](double f) { return 4 * p * q * sinc2(f); });
    expect_density("rz", p, [=](double f) { return p * q * sinc2(f / 2) / 4; });
    expect_density("biphase-l", p,
                   [=](double f) { return 4 * p * q * sinc2(f / 2) * std::pow(std::sin(pi * f / 2), 2); });
    expect_density("ami", p, [=](double f) {
      const double r = q - p;
      return 4 * p * q * sinc2(f) * std::pow(std::sin(pi * f), 2) / (1 - 2 * r * std::cos(2 * pi * f) + r * r);
    });
  }
}

TEST(Spectrum, AgreesWithHechtAndGuidaForMiller) {
  expect_density("miller", 0.5, [](double f) {
    const double x = pi * (f == 0 ? 1e-4 : f);
    const std::array weights = {23, -2, -22, -12, 5, 12, 2, -8, 2};
    double sum = 0;
    for (std::size_t k = 0; k < weights.size(); ++k) sum += weights.at(k) * std::cos(static_cast<double>(k) * x);
    return f == 0 ? 0.1 : sum / (2 * x * x * (17 + 8 * std::cos(8 * x)));
  });
}

TEST(Spectrum, SteadyBitsGiveOnlyLines) {
  const Spectrum square(*code("nrz-m"), 1), pulses(*code("rz"), 1);
  EXPECT_EQ(square.density(0.5), 0);
  EXPECT_EQ(square.lines(2).at(0).f, 0.5);
  EXPECT_NEAR(square.lines(2).at(0).power, 4 / (pi * pi), 1e-12);
  ASSERT_EQ(pulses.lines(2).size(), 2);
  EXPECT_EQ(pulses.lines(2)[0].f, 0);
  EXPECT_NEAR(pulses.lines(2)[0].power, 0.25, 1e-12);
  EXPECT_EQ(pulses.lines(2)[1].f, 1);
  EXPECT_NEAR(pulses.lines(2)[1].power, 1 / (pi * pi), 1e-12);
  EXPECT_EQ(Spectrum(*code("hdb3"), 0).lines(1).at(0).f, 0.125);
  EXPECT_EQ(square.bandwidth(0.9), 1.5);
  EXPECT_EQ(Spectrum(*code("ami"), 0).bandwidth(0.9), 0);
  EXPECT_THROW(Spectrum(*code("ami"), 1e-9), UsageError);
}

TEST(Spectrum, BandwidthOfNrzIsThatOfTheSineIntegral) {
  EXPECT_NEAR(Spectrum(*code("nrz"), 0.5).bandwidth(0.9), 0.8485, 1e-3);
}

class EveryCode : public ::testing::TestWithParam<std::string> {};

// A bin averages 2047 segments, so it has a deviation of about 2.5%. The window also blurs sharp peaks a little.
TEST_P(EveryCode, MeasuredSpectrumAgrees) {
  const auto line = code(GetParam());
  const double p1 = 0.4;
  const Spectrum spectrum(*line, p1);
  const auto lines = spectrum.lines(20);
  const auto measured = measure_spectrum(*line, p1);
  double error = 0, total = 0;
  for (const SpectrumPoint point : std::span(measured).first(400)) {
    const auto is_near = [&](SpectralLine one) { return std::abs(one.f - point.f) < 4.5 * measured[1].f; };
    if (std::ranges::any_of(lines, is_near)) continue;
    const double exact = spectrum.density(point.f);
    EXPECT_NEAR(point.density, exact, 0.15 * exact + 0.005) << "at " << point.f;
    error += std::abs(point.density - exact);
    total += exact;
  }
  EXPECT_LT(error, 0.03 * total);
}

// The chips' own spectrum repeats at the chip rate, so one period of it holds all the power.
TEST_P(EveryCode, PowerIsTheContinuousPartPlusTheLines) {
  const auto line = code(GetParam());
  for (const double p1 : {0.0, 0.4, 1.0}) {
    const Spectrum spectrum(*line, p1);
    const double rate = line_code_rate(*line, p1);
    constexpr int points = 600;
    double power = 0;
    for (int i = 0; i < points; ++i) {
      const double x = (i + 0.5) / points;
      power += spectrum.density(x / rate) / sinc2(x) / rate / points;
    }
    for (const auto [f, share] : spectrum.lines(0.9999 / rate)) power += share / sinc2(f * rate);
    EXPECT_NEAR(power, spectrum.power(), 1e-5) << "P(1) = " << p1;
  }
}

TEST_P(EveryCode, StatesAreDistinctAndSteady) {
  const CodeStates diagram = code_states(*code(GetParam()), 0.3);
  std::set<std::string> labels;
  std::vector<double> leaving(diagram.states.size()), arriving(diagram.states.size());
  for (const auto& step : diagram.transitions) {
    leaving[step.from] += step.probability;
    arriving[step.to] += diagram.states[step.from].probability * step.probability;
  }
  for (std::size_t i = 0; i < diagram.states.size(); ++i) {
    EXPECT_TRUE(labels.insert(diagram.states[i].label).second) << diagram.states[i].label;
    EXPECT_NEAR(leaving[i], 1, 1e-12);
    EXPECT_NEAR(arriving[i], diagram.states[i].probability, 1e-12);
  }
}

TEST_P(EveryCode, IsIdentifiedFromItsOwnLevels) {
  const Bits bits = bits_of("1011 0000 0000 0111 1111 1010");
  const Bits message = [&] {
    Bits repeated;
    for (int i = 0; i < 5; ++i) append(repeated, bits);
    return repeated;
  }();
  const auto found = identify(builtin_registry(), usual_line_codes(builtin_registry()),
                              levels_sent(*code(GetParam()), message), message);
  EXPECT_THAT(found, ::testing::Contains(::testing::Field(&Identification::line_code, GetParam())));
  EXPECT_FALSE(found.at(0).difference);
}

INSTANTIATE_TEST_SUITE_P(Analysis, EveryCode, ::testing::ValuesIn(usual_line_codes(builtin_registry())));

std::vector<std::string> labels_of(const std::string& spec) {
  std::vector<std::string> labels;
  for (const auto& state : code_states(*code(spec), 0.5).states) labels.push_back(state.label);
  return labels;
}

TEST(States, AreWrittenAsInTextbooks) {
  using ::testing::UnorderedElementsAre;
  EXPECT_THAT(labels_of("rz"), UnorderedElementsAre("1/10", "0/00"));
  EXPECT_THAT(labels_of("miller"), UnorderedElementsAre("1/01", "1/10", "0/11", "0/00"));
  EXPECT_THAT(labels_of("ami"), UnorderedElementsAre("1/+", "1/-", "0/0 (0)", "0/0 (10)"));
  EXPECT_THAT(labels_of("8b10b"), UnorderedElementsAre("RD-", "RD+"));
  EXPECT_THAT(labels_of("4b5b"), UnorderedElementsAre("any"));
  EXPECT_THAT(labels_of("4b5b+nrzi"), UnorderedElementsAre("level 0", "level 1"));
}

TEST(Runs, AreThoseOfTheStandards) {
  const auto run = [](const std::string& spec) { return longest_run(*code(spec)).value_or(LongestRun{}); };
  EXPECT_EQ(run("miller").chips, 4);
  EXPECT_EQ(run("miller").input, bits_of("101"));
  EXPECT_EQ(run("manchester").chips, 2);
  EXPECT_EQ(run("cmi").chips, 3);
  EXPECT_EQ(run("hdb3").chips, 3);
  EXPECT_EQ(run("b8zs").chips, 7);
  EXPECT_EQ(run("8b10b").chips, 5);
  EXPECT_EQ(run("4b5b").chips, 8);
  EXPECT_EQ(run("4b5b+nrzi").chips, 4);
  EXPECT_EQ(run("nrzi:stuff=6").chips, 7);
  for (const char* spec : {"nrz", "rz", "ami", "mlt3", "nrzi"}) EXPECT_FALSE(longest_run(*code(spec))) << spec;
}

TEST(Analysis, GivesWhatCanBeWorkedByHand) {
  struct Case {
    const char* spec;
    double p1, changes, mean, detection, multiplication;
    bool polarity_proof;
  };
  for (const Case& known : {Case{"nrz", 0.25, 0.375, -0.5, 0, 1, false}, Case{"nrz-m", 0.5, 0.5, 0, 0, 2, true},
                            Case{"rz", 0.5, 1, 0.25, 0.5, 0.5, false}, Case{"ami", 0.5, 0.75, 0, 1, 1, true},
                            Case{"biphase-m", 1, 2, 0, 1, 1, true}, Case{"ami", 0, 0, 0, 0, 1, true}}) {
    SCOPED_TRACE(known.spec);
    const CodeAnalysis found = analyze(*code(known.spec), known.p1, {0});
    EXPECT_NEAR(found.changes_per_bit, known.changes, 1e-9);
    EXPECT_NEAR(found.mean_level, known.mean, 1e-9);
    EXPECT_NEAR(found.errors.detection, known.detection, 1e-3);
    EXPECT_NEAR(found.errors.multiplication, known.multiplication, 1e-9);
    EXPECT_EQ(found.polarity_proof, known.polarity_proof);
  }
}

TEST(Analysis, ErrorDetectionOfABlockCodeCountsItsNeighbours) {
  const auto line = code("4b5b");
  const WordBook& book = *line->word_book();
  double seen = 0;
  for (unsigned i = 0; i < 80; ++i) {
    const WordBook::Meaning& meaning = book.meaning_of(book.word_for(i / 5, false) ^ (1U << (i % 5)));
    seen += meaning.forbidden() || meaning.control ? 1 : 0;
  }
  EXPECT_NEAR(error_effects(*line, 0.5).detection, seen / 80, 1e-9);
}

// A change is stuffed once in 2 + 4 + 8 + 16 bits, the mean wait for four equal ones.
TEST(Analysis, StuffingLowersTheRate) { EXPECT_NEAR(line_code_rate(*code("nrzi:stuff=4"), 0.5), 30.0 / 31, 1e-12); }

// Peterson and Davie's exercise: 4B/5B from the left, then NRZI from low.
TEST(Identify, TriesTheConventionsOfBothCodesInSeriesAndEveryPair) {
  const auto named = [](std::string_view signs) {
    std::vector<int> levels;
    for (const char sign : signs) levels.push_back(sign == '0' ? 0 : sign == '+' ? 1 : -1);
    std::vector<std::string> specs;
    for (const Identification& found :
         identify_among_all(builtin_registry(), levels, testing::bits_of("1110010100000011"))) {
      if (!found.difference) specs.push_back(found.line_code);
    }
    return specs;
  };
  EXPECT_THAT(named("+0++++00+0+0+00++00+"), ::testing::Contains("4b5b:nibble=high+nrzi:levels=unipolar:start=low"));
  for (const std::string spec : {"4b5b:nibble=high+mlt3:first=neg", "8b10b+nrzi", "3b4b+ami", "5b6b+manchester"})
    EXPECT_THAT(named(testing::encode_levels("--line-code " + spec, testing::bits_of("1110010100000011"))),
                ::testing::Contains(spec));
}

}  // namespace
}  // namespace linklab::testing
