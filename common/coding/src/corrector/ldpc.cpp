#include <fmt/format.h>

#include "ldpc/ldpc_coder.hpp"
#include "linklab/core/registry.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

class Ldpc final : public BlockCode {
 public:
  explicit Ldpc(LdpcCode code)
      : BlockCode({.data_bits = code.k(),
                   .check_bits = code.matrix.columns - code.k(),
                   .data_comes_first = code.data_comes_first(),
                   .words_at_once = code.exact ? 1U : 128U}),
        code_(std::move(code)) {}

  [[nodiscard]] std::unique_ptr<WordCoder> coder() const override { return std::make_unique<LdpcCoder>(code_); }
  [[nodiscard]] std::string design() const override {
    return fmt::format(
        "The check matrix has {} rows, with {} 1s in all. The checks are set so that the bits under each "
        "row's 1s add up to 0, modulo 2.",
        code_.matrix.rows(), code_.matrix.places.size());
  }
  [[nodiscard]] bool uses_soft_values() const override { return true; }
  [[nodiscard]] bool needs_llrs() const override { return true; }
  [[nodiscard]] unsigned failure_bits() const override { return static_cast<unsigned>(code_.k() / 16 + 2); }

  [[nodiscard]] std::vector<Bits> iterations(std::span<const Soft> codeword) const override {
    std::vector<Bits> history;
    if (codeword.size() <= shape().check_bits || codeword.size() > shape().coded_bits()) return history;
    Bits data(codeword.size() - shape().check_bits);
    ReceivedWord word{codeword, data};
    LdpcCoder(code_, &history).decode({&word, 1});
    return history;
  }

  [[nodiscard]] std::string explain_word(const Mark& mark) const override {
    const auto [bits, turns] = LdpcEffort::of(mark.detail);
    const std::string effort = fmt::format("{} iteration{}", turns, turns == 1 ? "" : "s");
    if (mark.kind == Mark::failed) return "it is still no codeword after " + effort;
    return fmt::format("every check holds after {}, which changed {} bit{}", effort, bits, bits == 1 ? "" : "s");
  }

 private:
  LdpcCode code_;
};

LdpcCode solved_code(const Args& args, CheckMatrix matrix) {
  auto solved = SolvedChecks::of(matrix);
  if (!solved) {
    args.refuse(
        "this matrix takes too long to solve for an encoder. Any of up to 8,000 rows and 16,000 columns will "
        "do, and a larger one if its last columns form a staircase");
  }
  return {std::move(matrix), std::move(*solved), static_cast<unsigned>(args.whole("iterations")),
          args.text("decoder") == "sum-product"};
}

// Some programs write the rows first. Read as it stands, such a matrix has no data, or only as much as the true one has
// dependent rows.
LdpcCode code_of_alist(const Args& args) {
  if (args.given("n") || args.given("rate")) args.refuse("the alist gives the whole code, so leave out n and rate");
  LdpcCode code = solved_code(args, read_alist(args));
  const std::size_t columns = code.matrix.columns, rows = code.matrix.rows();
  if (rows > columns && code.k() == 0) return solved_code(args, code.matrix.transposed());
  const std::string name = in_quotes(args.text("alist"));
  if (code.k() == 0) args.refuse(name + " has as many independent rows as columns, which leaves no bit for data");
  if (rows > columns && 50 * code.k() < columns) {
    args.refuse(
        fmt::format("{} has {} columns and {} rows, which leaves only {} bits for data. If it gives the rows "
                    "first, save it with the columns first",
                    name, columns, rows, code.k()));
  }
  return code;
}

std::unique_ptr<Corrector> make_ldpc(const Args& args) {
  if (args.given("alist")) return std::make_unique<Ldpc>(code_of_alist(args));
  return std::make_unique<Ldpc>(solved_code(args, wifi_matrix(std::stoul(args.text("n")), args.text("rate"))));
}

}  // namespace

void add_ldpc(Registry& registry) {
  registry.add(CorrectorScheme{
      .name = "ldpc",
      .summary = "A low-density parity-check code of 802.11n, or from any check matrix, decoded by belief propagation. "
                 "The last block is shortened.",
      .parameters = {choice_parameter("n", "648", {"648", "1296", "1944"}, "Bits in a codeword."),
                     choice_parameter("rate", "1/2", {"1/2", "2/3", "3/4", "5/6"}, "The share of them that is data."),
                     file_parameter("alist", "In place of n and rate: a check matrix in MacKay's alist format."),
                     whole_parameter("iterations", "20", 1, LdpcCode::most_iterations,
                                     "After so many, a word that fails a check is given up."),
                     choice_parameter("decoder", "fast", {"fast", "sum-product"},
                                      "The fast one works in 8 bits, and needs up to 0.15 dB more.")},
      .examples = {{"ldpc:rate=5/6", "1",
                    "1 000001000010000000001000100 000010000110000000010001000 000010000110000000010001100 "
                    "000010000100000000011001000"},
                   {"ldpc:alist=h63.alist", "110 011", "110011 011110"},
                   {"ldpc:alist=h63.alist:decoder=sum-product", "1", "1 110"}},
      .example_files = {{"h63.alist",
                         "6 3\n2 3\n2 2 2 1 1 1\n3 3 3\n1 2\n1 3\n2 3\n1 0\n2 0\n3 0\n1 2 4\n1 3 5\n2 3 6\n"}},
      .make = make_ldpc,
  });
}

}  // namespace linklab
