#include <fmt/format.h>
#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <set>

#include "code_support.hpp"
#include "ldpc/check_matrix.hpp"
#include "support/links.hpp"
#include "support/values.hpp"

namespace linklab::testing {
namespace {

// Hamming's checks, and then the sum of the first two. The last three columns are dependent.
const std::string small_alist =
    "7 4\n3 4\n2 3 3 2 2 1 3\n4 4 4 4\n"
    "1 2 0\n1 3 4\n2 3 4\n1 4 0\n2 4 0\n3 0 0\n1 2 3\n"
    "1 2 4 7\n1 3 5 7\n2 3 6 7\n2 3 4 5\n";

Chosen<Corrector> code_of_alist(const std::string& text, const std::string& more = "") {
  return corrector_of("ldpc:alist=h" + more, {{"h", text}});
}

std::string replaced(std::string text, std::string_view old, std::string_view with) {
  for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos; at += with.size())
    text.replace(at, old.size(), with);
  return text;
}

bool passes_checks(const CheckMatrix& matrix, const Bits& word) {
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    Bit sum = 0;
    for (const std::size_t place : matrix.row(row)) sum ^= word.at(place);
    if (sum != 0) return false;
  }
  return true;
}

TEST(Ldpc, EachCodeOfWifiHasItsSizeAndKeepsItsChecksAlsoWhenShortened) {
  for (const std::size_t n : {648, 1296, 1944}) {
    for (const std::string rate : {"1/2", "2/3", "3/4", "5/6"}) {
      const auto code = corrector_of(fmt::format("ldpc:n={}:rate={}", n, rate));
      const std::size_t k = n * static_cast<std::size_t>(rate[0] - '0') / static_cast<std::size_t>(rate[2] - '0');
      ASSERT_EQ(code->block_bits(), k);
      for (const std::size_t size : {k, std::size_t{41}}) {
        const Bits data = random_bits(size, n);
        Bits word = codewords_of(*code, data);
        EXPECT_EQ(Bits(word.begin(), word.begin() + std::ssize(data)), data);
        word.insert(word.begin() + std::ssize(data), k - size, 0);
        EXPECT_TRUE(passes_checks(wifi_matrix(n, rate), word)) << code.spec;
        const DecodedWords result = decoded_words(*code, noisy_codewords(*code, data, 0.45F, 1));
        EXPECT_EQ(result.data, data) << code.spec;
        EXPECT_EQ(result.marks.at(0).kind, Mark::mended) << code.spec;
      }
    }
  }
}

// It reads the file by itself, so that a fault of the project's reader cannot hide one of its tables.
TEST(Ldpc, ItsCodewordsSatisfyThePublishedMatrices) {
  const std::string folder = LINKLAB_SOURCE_DIR "/../shared/codes/";
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << "there is no ../shared/codes";
  for (const auto& [name, spec] :
       std::vector<std::pair<std::string, std::string>>{{"wifi_648_540", "ldpc:n=648:rate=5/6"},
                                                        {"wimax_576_288", "ldpc:alist=h"},
                                                        {"mackay_1008_504", "ldpc:alist=h"}}) {
    std::ifstream file(folder + name + ".alist");
    std::string text;
    std::vector<std::string> lines;
    for (std::string line; std::getline(file, line); text += line + '\n') {
      if (line.find_first_of("0123456789") < 3) lines.push_back(line);
    }
    const auto code = corrector_of(spec, {{"h", text}});
    const std::size_t rows = std::stoul(lines[0].substr(lines[0].find(' ')));
    ASSERT_EQ(code->block_bits(), std::stoul(lines[0]) - rows) << name;
    const Bits word = codewords_of(*code, random_bits(code->block_bits(), 1));
    for (const std::string& line : std::span(lines).last(rows)) {
      std::istringstream places(line);
      int sum = 0;
      for (std::size_t place = 0; places >> place && place > 0;) sum ^= word.at(place - 1);
      EXPECT_EQ(sum, 0) << name << ": " << line;
    }
  }
}

TEST(Ldpc, DependentRowsAndColumnsStillGiveEveryCodeword) {
  const auto code = code_of_alist(small_alist);
  ASSERT_EQ(code->block_bits(), 4U);
  std::set<Bits> words;
  for (unsigned value = 0; value < 16; ++value) {
    Bits data;
    append_word(data, value, 4);
    const Bits w = codewords_of(*code, data);
    EXPECT_EQ((w[0] ^ w[1] ^ w[3] ^ w[6]) + (w[0] ^ w[2] ^ w[4] ^ w[6]) + (w[1] ^ w[2] ^ w[5] ^ w[6]), 0);
    words.insert(w);
  }
  EXPECT_EQ(words.size(), 16U);

  // Here the last two columns are equal, so the data cannot come first.
  const auto mixed = code_of_alist("4 2\n1 2\n1 1 1 1\n2 2\n1\n1\n2\n2\n1 2\n3 4\n");
  EXPECT_EQ(codewords_of(*mixed, bits_of("01 1")), bits_of("0011 110"));
  EXPECT_EQ(decoded_words(*mixed, std::vector<Soft>{-3, 1, -1, 3, 4, -1, 2}).data, bits_of("01 1"));
}

// On one check, propagation is exact. The middle bit hears 2 atanh(tanh(1.5) tanh(1)), which is 1.69345.
TEST(Ldpc, SumProductTurnsABitExactlyWhereTheFormulaDoes) {
  const auto code = code_of_alist("3 1\n1 3\n1 1 1\n3\n1\n1\n1\n1 2 3\n", ":decoder=sum-product");
  EXPECT_EQ(code->iterations(std::vector<Soft>{3, -1.6934F, -2}).at(0)[1], 1);
  EXPECT_EQ(code->iterations(std::vector<Soft>{3, -1.6935F, -2}).at(0)[1], 0);
}

TEST(Ldpc, TheVectorKernelAgreesWithItsPlainTwin) {
  for (const auto& [spec, sigma] : {std::pair{"ldpc", 0.85F}, {"ldpc:rate=5/6:iterations=8", 0.53F}}) {
    const auto code = corrector_of(spec);
    const Bits data = random_bits(36 * code->block_bits() + 100, 1);
    std::vector<Soft> values = noisy_codewords(*code, data, sigma, 2);
    values[5] = NAN;
    values[6] = HUGE_VALF;
    const DecodedWords usual = decoded_words(*code, values);
    EXPECT_TRUE(usual.failed());
    const Bits words = codewords_of(*code, data);
    const auto history = code->iterations(std::span(values).first(648));
    on_each_instruction_set([&](const std::string& name) {
      EXPECT_TRUE(decoded_words(*code, values) == usual) << name;
      EXPECT_EQ(code->iterations(std::span(values).first(648)), history) << name;
      EXPECT_EQ(codewords_of(*code, data), words) << name;
    });
  }
}

TEST(Ldpc, ReadsHardBitsAndValuesOfAnyScale) {
  for (const std::string decoder : {"fast", "sum-product"}) {
    const auto code = corrector_of("ldpc:decoder=" + decoder);
    const Bits data = random_bits(3 * code->block_bits(), 1);
    std::vector<Soft> values = soft(codewords_of(*code, data));
    for (std::size_t at = 0; at < values.size(); at += 23) values[at] = -values[at];
    EXPECT_EQ(decoded_words(*code, values).data, data) << decoder;
    for (const float scale : {1e-20F, 1e20F}) {
      values = noisy_codewords(*code, data, 0.7F, 1);
      for (Soft& value : values) value *= scale;
      EXPECT_EQ(decoded_words(*code, values).data, data) << decoder << ", " << scale;
    }
  }
}

// With little noise every bit looks very sure, but one in 25 is flipped.
TEST(Ldpc, DoubtsEachBitAsMuchAsTheFlipsDeserve) {
  const Report report = send("--edc ldpc --max-payload 81 --ebn0 15 --flip-rate 0.04", random_bits(8 * 81 * 20, 1));
  EXPECT_GT(report.tally.raw_bit_errors, 900U);
  EXPECT_TRUE(report.tally.intact());
}

TEST(Alist, IsReadAsPeopleSaveIt) {
  const Bits data = random_bits(40, 1), expected = codewords_of(*code_of_alist(small_alist), data);
  std::string utf16 = "\xFF\xFE";
  for (const char letter : small_alist) utf16 += {letter, 0};
  for (const std::string& text : {
           replaced(small_alist, "\n", "\r\n"),
           replaced(small_alist, "\n", " \r"),
           replaced(small_alist, "\n", " "),
           replaced(small_alist, "\n", ";;\n\n"),
           replaced(small_alist, " ", "\t"),
           replaced(small_alist, " ", ","),
           replaced(small_alist, " ", ".000e+00 "),
           replaced(small_alist, " 0", ""),
           "\xEF\xBB\xBF# 7 by 4\n% from a book\n" + replaced(small_alist, "3 4\n2", "3 4 # the most\n2"),
           "Code 1, of 7 bits\n" + small_alist,
           utf16,
           small_alist.substr(0, small_alist.find("1 2 4 7")),
       }) {
    EXPECT_EQ(codewords_of(*code_of_alist(text), data), expected) << text;
  }
  // With its rows first.
  EXPECT_EQ(codewords_of(*code_of_alist("1 3\n3 1\n3\n1 1 1\n1 2 3\n1\n1\n1\n"), bits_of("10")), bits_of("101"));
}

TEST(Alist, AFaultIsNamed) {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"", "has no numbers"},
           {small_alist.substr(0, small_alist.size() - 4), "ends before a column in the list of row 4"},
           {small_alist + "5\n", "line 16: the last row's list has ended"},
           {replaced(small_alist, "1 3 4\n", "1 3 9\n"),
            "line 6: a row in the list of column 2 must be from 1 to 4, not 9"},
           {replaced(small_alist, "1 3 4\n", "1 3 3\n"), "column 2 lists row 3 twice"},
           {replaced(small_alist, "1 3 4\n", "1 3 2\n"), "says that row 2 has 4 1s, but its columns put 5 there"},
           {replaced(small_alist, "1 3 5 7", "1 3 5 6"), "lists other columns for row 2"},
           {replaced(small_alist, "1 3 4\n", "1 3 x\x1B\n"), "line 6: 'x\\x1b' is not a whole number"},
           {"1 0 1 1\n0 1 1 0\n", "not the matrix written out"},
           {"40000 10\n", "from 1 to 32768"},
           {"30000 30000\n", "the columns times the rows"},
           {"1 1\n1 1\n1\n1\n1\n1\n", "leaves no bit for data"}}) {
    EXPECT_THAT(usage_error([&file = text] { code_of_alist(file); }), ::testing::HasSubstr(cause));
  }
}

}  // namespace
}  // namespace linklab::testing
