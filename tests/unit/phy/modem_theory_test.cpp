#include <gmock/gmock.h>

#include <cmath>

#include "linklab/link/report.hpp"
#include "support/instruction_sets.hpp"
#include "support/links.hpp"
#include "support/signals.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

// Whole symbols of every modulation fill a burst.
const std::string whole_bursts = " --max-payload 240 ";

double theory_of(const std::string& flags) { return send(flags + whole_bursts, {}).ber_theory.value_or(-1); }

// Errors may come in pairs or threes, so the tolerance is four standard deviations of twice Poisson's variance.
void expect_theory(const std::string& flags) {
  const Report report = send(flags + whole_bursts, random_bits(19200, 3));
  const double expected = report.ber_theory.value_or(-1) * static_cast<double>(report.tally.bits);
  EXPECT_GT(expected, 150) << flags;
  EXPECT_NEAR(static_cast<double>(report.tally.bit_errors), expected, 4 * std::sqrt(2 * expected)) << flags;
}

TEST(ModemTheory, IsMetWithEveryPulseThatHasOne) {
  for (const std::string& modulation : every_modulation()) {
    if (modulation == "gmsk") continue;
    const std::string flags = modulation_flags(modulation) + "--ebn0 3";
    for (const char* more : {"", " --iq", " --pulse rrc", " --pulse rrc:rolloff=0.5 --iq --phase 40"}) {
      if (has_own_pulse(modulation) && std::string_view(more).find("pulse") != std::string_view::npos) continue;
      EXPECT_NEAR(theory_of(flags + more), theory_of(flags), 1e-9) << flags << more;
      expect_theory(flags + more);
    }
  }
}

// The values are from the closed forms in Proakis's chapters 4 and 13, and from Cho and Yoon's sum for square QAM.
TEST(ModemTheory, HasTheTextbooksValues) {
  const std::vector<std::pair<std::string, double>> values = {
      {"msk --ebn0 10", 3.87210822e-06},
      {"oqpsk --ebn0 10", 3.87210822e-06},
      {"pam4 --ebn0 10", 1.75415062e-03},
      {"256qam --ebn0 20", 5.05306946e-04},
      {"dqpsk --ebn0 10", 3.43184596e-04},
      {"4fsk --ebn0 10", 7.68921880e-06},
      {"8fsk --ebn0 5", 3.60869205e-03},
      {"8fsk:coherent=false --ebn0 10", 6.04279145e-07},
      {"bpsk --fading rayleigh --ebn0 10", 2.32687054e-02},
      {"qpsk --fading rayleigh --ebn0 50", 2.49998125e-06},
      {"fsk --fading rayleigh --ebn0 10", 4.35645354e-02},
      {"fsk:coherent=false --fading rayleigh --ebn0 10", 8.33333333e-02},
      {"dbpsk --fading rayleigh:block=1000 --ebn0 10", 4.54545455e-02},
      {"fsk:coherent=false --fading rician:k=5 --ebn0 10", 2.80993100e-02},
      {"dbpsk --fading rician:k=300:block=1000 --ebn0 10", 3.12925008e-05},
  };
  for (const auto& [flags, value] : values)
    EXPECT_NEAR(theory_of("--samples-per-symbol 32 --modulation " + flags) / value, 1, 1e-6) << flags;
}

// AFF3CT's published curves, with the gain known. Each has three digits and at least 1,000 errors behind it.
TEST(Fading, MeetsPublishedCurves) {
  for (const auto& [flags, value] : {std::pair("bpsk --ebn0 0", 1.46e-1),
                                     {"bpsk --ebn0 10", 2.31e-2},
                                     {"bpsk --ebn0 20", 2.50e-3},
                                     {"16qam --ebn0 0", 1.98e-1},
                                     {"16qam --ebn0 10", 4.23e-2},
                                     {"16qam --ebn0 20", 4.93e-3}})
    EXPECT_NEAR(theory_of(std::string("--iq --fading rayleigh --modulation ") + flags) / value, 1, 0.02) << flags;
}

TEST(Fading, MeetsItsTheoryOnEveryWaveform) {
  for (const std::string modulation :
       {"none", "ask", "ask:coherent=false", "bpsk", "8psk", "16qam", "fsk", "4fsk:coherent=false"}) {
    for (const char* more :
         {"--fading rayleigh", "--fading rician:k=4 --pulse rrc", "--fading rayleigh --iq --phase-noise 20"})
      expect_theory(modulation_flags(modulation) + "--ebn0 5 " + more);
  }
  expect_theory(modulation_flags("qpsk") + "--ebn0 0 --fading rayleigh:doppler=0.2");
}

TEST(ModemTheory, IsMissingWhereItIsNotExact) {
  for (const char* flags :
       {"gmsk", "qpsk --pulse rc", "qpsk --pulse rrc:span=4", "qpsk --echoes 1@0+0.1@1", "qpsk --timing recover",
        "qpsk --equaliser zf", "oqpsk --fading rayleigh", "dbpsk --fading rayleigh",
        "bpsk --fading rayleigh --line-code manchester", "bpsk --fading rayleigh:block=8 --edc hamming74"})
    EXPECT_EQ(theory_of(std::string("--samples-per-symbol 4 --ebn0 5 --modulation ") + flags), -1) << flags;
  EXPECT_EQ(theory_of("--samples-per-symbol 4 --modulation 64qam --pulse gaussian"), -1);
}

// A soft decoder that weighs each bit by its fade gains far more than one that gets the same points unweighed would.
TEST(Fading, ReachesTheSoftDecoderAsWeights) {
  const Bits message = random_bits(40000, 4);
  const std::string flags = "--iq --modulation bpsk --fading rayleigh --ebn0 6 --edc conv";
  EXPECT_LT(send(flags, message).tally.bit_errors, 30U);
  EXPECT_GT(send(flags + ":soft=false", message).tally.bit_errors, 300U);
}

TEST(Modem, GivesOneResultOnEveryInstructionSet) {
  const Bits message = random_bits(4096, 5);
  for (const char* flags :
       {"qpsk --samples-per-symbol 4 --pulse rrc --timing recover --carrier-offset 0.03 --clock-ppm 300",
        "16qam --samples-per-symbol 20 --iq --pulse rc --echoes 1@0+0.3@1.25 --equaliser dfe --fading "
        "rician:k=50:doppler=0.001",
        "gmsk --samples-per-symbol 6 --phase-noise 1 --timing recover"}) {
    std::vector<std::pair<std::uint64_t, std::vector<float>>> results;
    on_each_instruction_set([&](const std::string& /*name*/) {
      const std::string all = std::string("--ebn0 4 --modulation ") + flags;
      results.emplace_back(send(all, message).tally.bit_errors,
                           received_samples(all + " --timing ideal", std::span(message).first(256)));
    });
    EXPECT_GT(results.front().first, 0U);
    EXPECT_THAT(results, ::testing::Each(results.front())) << flags;
  }
}

}  // namespace
}  // namespace linklab::testing
