#include "e2e/lab_support.hpp"

namespace linklab::testing::lab {
namespace {

TEST(LabErrors, AMisspeltNameGetsTheNearest) {
  expect_refusal(command("run x --line-code manchster"), 2, {"Did you mean 'manchester'?", "ami", "nrz-polar"});
  expect_refusal(command("list manchster"), 2, {"Did you mean 'manchester'?"});
  expect_refusal(command("run x --sigm 1"), 2, {"Did you mean '--sigma'?"});
  expect_refusal(command("encdoe x"), 2, {"Did you mean 'encode'?"});
}

TEST(LabErrors, ABadDigitGetsItsPosition) {
  expect_refusal(command("encode --bits 10121"), 2, {"--bits", "'2' at position 4"});
  expect_refusal(command("run --hex 7g"), 2, {"--hex", "'g' at position 2"});
  expect_refusal(command("decode --levels +-x"), 2, {"--levels", "'x' at position 3"});
}

TEST(LabErrors, BadChannelsAndLinksAreNamed) {
  expect_refusal(command("run x --sigma nan"), 2, {"--sigma", "nan"});
  expect_refusal(command("run x --sigma -1"), 2, {"--sigma", "-1"});
  expect_refusal(command("run x --sigma 1 --ebn0 3"), 2, {"--sigma", "--ebn0"});
  expect_refusal(command("run x --flip 56"), 2, {"--flip", "56"});
  expect_refusal(command("run x --seed -1"), 2, {"--seed"});
  expect_refusal(command("run x --modulation fsk:f1=50"), 2, {"alias"});
  expect_refusal(command("run --bits 101"), 2, {"3 bits", "whole bytes"});
}

TEST(LabErrors, MisplacedArgumentsAreNotGuessedAt) {
  expect_refusal(command(""), 2, {"Usage:"});
  expect_refusal(command("run"), 2, {"no message"});
  expect_refusal(command("decode"), 2, {"no signal"});
  expect_refusal(command("run -hello"), 2, {"'-hello'"});
  expect_refusal(command("run hello world"), 2, {"'world'", "quotes"});
  expect_refusal(command("run hello --hex 00"), 2, {"--text", "--hex"});
  expect_refusal(command("run x --output --json"), 2, {"--output needs a value"});
  expect_refusal(command("run x --output - --json"), 2, {"standard output"});
}

TEST(LabErrors, ABadConfigGetsItsLine) {
  const Scratch scratch;
  const auto with = [&](const char* text) { return command("run x --config", {scratch.write("bad.toml", text)}); };
  expect_refusal(with("seed = 1\nsigmma = 1\n"), 2, {"bad.toml, line 2", "'sigmma'", "Did you mean 'sigma'?"});
  expect_refusal(with("sigma = 1\nsnr = 3\n"), 2, {"--sigma", "--snr"});
  expect_refusal(with("sigma = nan"), 2, {"sigma", "nan"});
  expect_refusal(with("line-code = ami"), 2, {"line 1", "TOML"});
  expect_refusal(with("[link]\nedc = 'crc8'"), 2, {"'link' is a table"});
  expect_refusal(with("hex = 0x10"), 2, {"quotes"});
  expect_refusal(with("version = 2\nnewer = 1"), 2, {"version = 1"});
  expect_refusal(command("run x --config", {scratch.path("missing.toml")}), 3, {"missing.toml", "No such file"});
}

TEST(LabErrors, AFullDiskIsReported) {
  expect_refusal(command("run x --output /dev/full"), 3, {"/dev/full", "No space left"});
  expect_refusal(command("encode x --samples-out /dev/full"), 3, {"/dev/full", "No space left"});
  for (const char* line : {"list", "run x --json", "encode Hello --modulation ask --json"}) {
    const Finished done = run({.program = "linklab", .arguments = command(line), .output_path = "/dev/full"});
    EXPECT_EQ(done.status, 3);
    EXPECT_THAT(done.err, ::testing::HasSubstr("standard output: No space left"));
  }
}

TEST(LabErrors, AClosedPipeIsReported) {
  const std::string script = R"({ "$0" encode --modulation ask --json "$1"; echo "status $?" >&2; } | true)";
  const Finished done = run({"/bin/sh", {"-c", script, LINKLAB_BIN_DIR "/linklab", std::string(500, 'U')}});
  EXPECT_THAT(done.err, ::testing::HasSubstr("Broken pipe\nstatus 3"));
}

TEST(LabErrors, ARunThatFailsLeavesItsOutputAsItWas) {
  const Scratch scratch;
  const std::string kept = scratch.write("kept.f32", "old");
  expect_refusal(command("run x --edc nonsense --output", {kept}), 2, {"nonsense"});
  expect_refusal(command("run x --flip 9999 --samples-out", {kept}), 2, {"9999"});
  expect_refusal(command("run --file", {scratch.path("missing"), "--output", kept}), 3, {"missing"});
  expect_refusal(command("run x --output", {scratch.path("no/folder"), "--samples-out", kept}), 3, {"no/folder"});
  expect_refusal(command("run --file", {kept, "--output", kept}), 2, {"overwrite"});
  expect_refusal(command("run x --samples-out", {kept, "--output", kept}), 2, {"overwrite"});
  expect_refusal(command("decode --samples", {scratch.write("cut.f32", "12345"), "--output", kept}), 2, {"cut short"});
  EXPECT_EQ(read_file(kept), "old");
}

}  // namespace
}  // namespace linklab::testing::lab
