#include <fcntl.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <limits>
#include <numeric>

#include "linklab/core/errors.hpp"
#include "linklab/files/input_file.hpp"
#include "linklab/files/output_file.hpp"
#include "linklab/files/samples.hpp"
#include "linklab/files/text_file.hpp"
#include "support/process.hpp"

namespace linklab::testing {
namespace {

namespace fs = std::filesystem;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

void put(OutputFile& file, std::string_view text) { file.write(Bytes(text.begin(), text.end())); }

void replace_with(const std::string& path, std::string_view text) {
  OutputFile file(path);
  put(file, text);
  file.commit();
}

void save_samples(const std::string& path, const std::vector<float>& samples) {
  const auto writer = open_sample_writer(path);
  writer->set_rate(48000);
  writer->write(samples);
  writer->commit();
}

std::vector<float> load_samples(const std::string& path) {
  const auto reader = open_sample_reader(path);
  std::vector<float> samples;
  for (std::vector<float> block; reader->next(block);) append(samples, block);
  return samples;
}

TEST(OutputFiles, ChangeNothingWithoutACommit) {
  const Scratch scratch;
  const std::string old = scratch.write("old", "kept");
  {
    OutputFile over_old(old), fresh(scratch.path("fresh"));
    put(over_old, "new");
    put(fresh, "new");
  }
  EXPECT_EQ(read_file(old), "kept");
  EXPECT_EQ(std::distance(fs::directory_iterator(scratch.path("")), fs::directory_iterator()), 1);
}

TEST(OutputFiles, AreReadableAfterEachCommit) {
  const Scratch scratch;
  const std::string path = scratch.write("out", "a longer old text"), large(200000, 'x');
  OutputFile file(path);
  file.commit();
  EXPECT_EQ(read_file(path), "");
  put(file, "one");
  put(file, large);
  put(file, "two");
  file.commit();
  EXPECT_TRUE(read_file(path) == "one" + large + "two");
}

TEST(OutputFiles, KeepPermissionsAndLinks) {
  const Scratch scratch;
  const std::string real = scratch.path("real"), soft = scratch.path("soft"), hard = scratch.path("hard");
  fs::create_symlink("real", soft);
  replace_with(soft, "made through a dangling link");
  fs::permissions(real, fs::perms::owner_all);
  replace_with(soft, "second");
  EXPECT_TRUE(fs::is_symlink(soft));
  EXPECT_EQ(read_file(real), "second");
  EXPECT_EQ(fs::status(real).permissions(), fs::perms::owner_all);

  fs::create_hard_link(real, hard);
  replace_with(real, "third");
  EXPECT_EQ(read_file(hard), "third");
}

TEST(OutputFiles, WriteAPipeDirectly) {
  const Scratch scratch;
  const std::string path = scratch.path("pipe");
  ASSERT_EQ(::mkfifo(path.c_str(), 0600), 0);
  const Descriptor reader(::open(path.c_str(), O_RDONLY | O_NONBLOCK));
  replace_with(path, "abc");
  std::array<char, 8> received{};
  EXPECT_EQ(::read(reader.number(), received.data(), received.size()), 3);
  EXPECT_STREQ(received.data(), "abc");
  EXPECT_TRUE(fs::is_fifo(path));
}

TEST(OutputFiles, NameWhatFailed) {
  const Scratch scratch;
  EXPECT_THAT([] { replace_with("/dev/full", "x"); }, ThrowsMessage<IoError>(HasSubstr("No space left")));
  EXPECT_THAT([&] { OutputFile{scratch.path("no/file")}; }, ThrowsMessage<IoError>(HasSubstr("no/file")));
  EXPECT_THAT([&] { OutputFile{scratch.path("")}; }, ThrowsMessage<IoError>(HasSubstr("Is a directory")));
  EXPECT_THROW(OutputFile{""}, IoError);
}

TEST(OutputFiles, AreRecognisedUnderAnotherName) {
  const Scratch scratch;
  fs::create_symlink(scratch.write("a", ""), scratch.path("link"));
  EXPECT_TRUE(same_file(scratch.path("a"), scratch.path("link")));
  EXPECT_TRUE(same_file(scratch.path("new"), scratch.path("./new")));
  EXPECT_FALSE(same_file(scratch.path("a"), scratch.write("b", "")));
  EXPECT_FALSE(same_file("/dev/null", "/dev/null"));
}

TEST(InputFiles, CallBackWhileAReadWaits) {
  const Scratch scratch;
  const std::string path = scratch.path("pipe");
  ASSERT_EQ(::mkfifo(path.c_str(), 0600), 0);
  const Descriptor writer(::open(path.c_str(), O_RDWR));
  InputFile file(path);
  int calls = 0;
  file.while_waiting(std::chrono::milliseconds(1), [&] {
    if (++calls != 3) return;
    ASSERT_EQ(::write(writer.number(), "x", 1), 1);
  });
  EXPECT_EQ(file.peek().front(), 'x');
  EXPECT_GE(calls, 3);
  EXPECT_FALSE(file.size());
}

TEST(TextFiles, LoseTheirByteOrderMarkAndHaveALimit) {
  const Scratch scratch;
  const auto text_of = [&](const std::string& bytes) { return read_text_file(scratch.write("text", bytes), 8); };
  EXPECT_EQ(text_of("\xEF\xBB\xBFxé"), "xé");
  EXPECT_EQ(text_of(std::string("\xFF\xFEx\0\xE9\0", 6)), "xé");
  EXPECT_EQ(text_of(std::string("\xFE\xFF\0x\0\xE9", 6)), "xé");
  EXPECT_THROW(text_of("\xFF\xFEx"), UsageError);
  EXPECT_EQ(text_of("12345678"), "12345678");
  EXPECT_THROW(text_of("123456789"), UsageError);
}

TEST(SampleFiles, HoldLittleEndianFloatsOfAnyLength) {
  const Scratch scratch;
  const std::string path = scratch.path("signal.F32");
  save_samples(path, {1, -2});
  EXPECT_EQ(read_file(path), std::string("\0\0\x80\x3F\0\0\0\xC0", 8));

  std::vector<float> ramp(40000);
  std::iota(ramp.begin(), ramp.end(), 0.0F);
  save_samples(path, ramp);
  EXPECT_TRUE(load_samples(path) == ramp);
}

TEST(SampleFiles, NameWhatIsWrongWithThem) {
  const Scratch scratch;
  std::vector<float> samples(20001);
  samples.back() = std::numeric_limits<float>::quiet_NaN();
  save_samples(scratch.path("nan.f32"), samples);
  EXPECT_THAT([&] { load_samples(scratch.path("nan.f32")); },
              ThrowsMessage<UsageError>(::testing::ContainsRegex("sample 20000 of .* is NaN")));
  EXPECT_THAT([&] { load_samples(scratch.write("cut.f32", "123456")); },
              ThrowsMessage<UsageError>(HasSubstr("its 6 bytes")));
  EXPECT_THAT([&] { save_samples(scratch.path("signal.mp3"), {}); }, ThrowsMessage<UsageError>(HasSubstr(".f32")));
  EXPECT_THROW(load_samples(scratch.path("missing.f32")), IoError);
}

}  // namespace
}  // namespace linklab::testing
