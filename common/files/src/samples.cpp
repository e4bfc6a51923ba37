#include "linklab/files/samples.hpp"

#include <array>
#include <filesystem>

#include "failure.hpp"
#include "formats.hpp"

namespace linklab {
namespace {

struct SampleFormat {
  std::string_view ending, description;
  std::unique_ptr<SampleReader> (*open_reader)(const std::string& path);
  std::unique_ptr<SampleWriter> (*open_writer)(const std::string& path, double sample_rate);
};

// The first is also for pipes and devices.
constexpr std::array sample_formats{
    SampleFormat{".f32", "bare little-endian float32", open_f32_reader, open_f32_writer},
};

const SampleFormat& format_of(const std::string& path) {
  const std::string name = lower_case(path);
  std::string endings;
  for (const SampleFormat& format : sample_formats) {
    if (name.ends_with(format.ending)) return format;
    endings += fmt::format("{}{} ({})", endings.empty() ? "" : ", ", format.ending, format.description);
  }
  std::error_code error;
  if (path == "-" || path.starts_with("/dev/std") || std::filesystem::is_other(path, error)) return sample_formats[0];
  throw UsageError(
      fmt::format("cannot tell the sample format of {} from its name. End it with {}.", describe_path(path), endings));
}

}  // namespace

std::unique_ptr<SampleReader> open_sample_reader(const std::string& path) { return format_of(path).open_reader(path); }

std::unique_ptr<SampleWriter> open_sample_writer(const std::string& path, double sample_rate) {
  return format_of(path).open_writer(path, sample_rate);
}

}  // namespace linklab
