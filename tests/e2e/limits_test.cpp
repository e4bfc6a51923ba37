// The limits of docs/limits.md. Every run is capped at 512 MiB and 10 s of processor time, so a refusal must come
// before the work does.
#include <fmt/format.h>

#include <filesystem>

#include "lab_support.hpp"

namespace linklab::testing::lab {
namespace {

class Limits : public ::testing::Test {
 protected:
  Finished capped(const std::string& line) const {
    const std::string caps = sanitized ? "" : "ulimit -v 524288; ulimit -t 10; ";
    return run(after_shell(caps + "cd '" + scratch.path("") + "'", {"linklab", command(line)}));
  }

  void expect_limit(const std::string& line, const std::string& phrase) const {
    const Finished done = capped(line);
    EXPECT_EQ(done.status, 2) << line.substr(0, 200) << '\n' << done.err;
    EXPECT_THAT(done.err, ::testing::HasSubstr(phrase)) << line.substr(0, 200);
    EXPECT_LT(done.err.size(), 1000U) << line.substr(0, 200);
  }

  void expect_accepted(const std::string& line) const {
    const Finished done = capped(line + " --json");
    EXPECT_EQ(done.status, 0) << line.substr(0, 200) << '\n' << done.err;
  }

  // It takes no room on the disk.
  void write_zeros(const std::string& name, std::uintmax_t size) const {
    std::filesystem::resize_file(scratch.write(name, ""), size);
  }

  const Scratch scratch;
};

std::string repeated(std::string_view part, std::size_t count) {
  std::string text;
  while (count-- > 0) text += part;
  return text;
}

TEST_F(Limits, OfTheLinkAreReachedAndNotPassed) {
  for (const auto& [flag, last, past] :
       std::vector<std::array<std::string, 3>>{{"--max-payload", "65535", "65536"},
                                               {"--samples-per-symbol", "65536", "65537"},
                                               {"--ebn0", "300", "301"},
                                               {"--symbol-rate", "1e+15", "2e15"}}) {
    expect_accepted(fmt::format("run x {} {}", flag, last));
    expect_limit(fmt::format("run x {} {}", flag, past), "to " + last);
  }
  expect_accepted("run x --edc crc8" + repeated("+interleave", 8));
  expect_limit("run x --edc crc8" + repeated("+interleave", 9), "at most 8 correctors");
  expect_limit("run x --edc " + repeated("none+", 2000), "the limit is 8192");
  expect_limit("run x --line-code 4b5b+4b5b+nrzi", "at most two");
  expect_limit("run x --delay 257", "to 256");
  scratch.write("flips.toml", "flip = '1" + repeated(",1", 65536) + "'");
  expect_limit("run x --config flips.toml", "the limit is 65536");
}

TEST_F(Limits, ABurstThatWouldBeHugeIsNeverBuilt) {
  expect_limit("run x --max-payload 65535 --frames-per-burst 33", "at most 16777216 chips");
  expect_limit("run x --edc repeat:n=255" + repeated("+repeat:n=255", 7), "longer than a burst");
  expect_limit("run --file /dev/zero --max-payload 65535 --edc repeat:n=255", "at most 16777216 chips");
  expect_limit("run --file /dev/zero --framing hdlc:opening=1000 --max-payload 1 --frames-per-burst 2000000",
               "at most 16777216 chips");
  write_zeros("big", 1 << 30);
  expect_limit("encode --file big", "at most 33554432 bytes");
}

TEST_F(Limits, AnEndlessOrOversizedFileIsNotReadToItsEnd) {
  expect_limit("run x --config /dev/zero", "the limit is 1048576 bytes");
  expect_limit("run x --line-code mbnb:table=/dev/zero", "the limit is 1048576 bytes");
  expect_limit("sweep --ebn0 1 --modulation qam:table=/dev/zero", "the limit is 1048576 bytes");
  write_zeros("big.csv", std::uintmax_t{1} << 33);
  write_zeros("big.sigmf-meta", std::uintmax_t{1} << 33);
  expect_limit("plot big.csv", "the limit is 67108864 bytes");
  expect_limit("sweep --ebn0 1 --csv big.csv --resume", "the limit is 67108864 bytes");
  expect_limit("decode --samples big.csv", "line 1: a line may have at most 1048576 bytes");
  expect_limit("decode --samples big.sigmf-meta", "the limit is 16777216 bytes");
}

TEST_F(Limits, DeepNestingIsRefusedWithoutOverflowingTheStack) {
  scratch.write("deep.toml", "flip = " + repeated("[", 500'000));
  expect_limit("run x --config deep.toml", "line 1");
  scratch.write("dotted.toml", repeated("a.", 400'000) + "a = 1");
  expect_limit("run x --config dotted.toml", "the limit is 20000");
  scratch.write("dotted.toml", repeated("a.", 20'000) + "a = 1");
  expect_limit("run x --config dotted.toml", "line 1");
  scratch.write("deep.sigmf-meta",
                R"({"global": {"core:version": )" + repeated("[", 500'000) + repeated("]", 500'000) + "}}");
  expect_limit("decode --samples deep.sigmf-meta", "SigMF");
}

TEST_F(Limits, TheLargestTablesWork) {
  std::string code = "bits,word\n", points = "bits,i,q\n";
  for (int row = 0; row < 4096; ++row) {
    code += fmt::format("{0:012b},01{0:012b}10\n", row);
    points += fmt::format("{:012b},{},{}\n", row, row / 64 * 2 - 63, row % 64 * 2 - 63);
  }
  scratch.write("code.csv", code);
  scratch.write("points.csv", points);
  expect_accepted("run Hello --line-code mbnb:table=code.csv");
  expect_accepted("run Hello --modulation qam:table=points.csv --ebn0 50 --seed 1");
  expect_limit("sweep --modulation qam:table=points.csv --ebn0 36 --engine rare", "up to 256 points");
  scratch.write("wide.csv", "bits,word,i,q\n0000000000000,01,0,0\n");
  expect_limit("run x --line-code mbnb:table=wide.csv", "the limit is 12");
  expect_limit("run x --modulation qam:table=wide.csv", "the limit is 12");
}

TEST_F(Limits, OfASweep) {
  expect_limit("sweep --ebn0 0:1e-9:100", "at most 10000");
  expect_limit("sweep --ebn0 0:0.01:20 --modulation ask,fsk,bpsk,qpsk,8qam", "at most 10000");
  expect_limit("sweep --ebn0 1" + repeated(",0:0.01:90", 5000), "at most 10000");
  expect_limit("sweep --ebn0 1 --threads 1025", "to 1024");
}

}  // namespace
}  // namespace linklab::testing::lab
