#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace linklab {

// The name's ending picks a sample file's format. A pipe or a device needs no ending, and holds bare float32.
// An unknown ending or bad contents throw UsageError, and a file that fails throws IoError.

class SampleReader {
 public:
  virtual ~SampleReader() = default;

  // Replaces `block` with the next samples, in volts, all finite. Returns false at the end.
  virtual bool next(std::vector<float>& block) = 0;

  [[nodiscard]] virtual std::optional<double> sample_rate() const { return std::nullopt; }  // if the file holds one
  [[nodiscard]] virtual double start_time() const { return 0; }  // of the first sample, in seconds
};

class SampleWriter {
 public:
  virtual ~SampleWriter() = default;

  // In samples a second. Call it before each signal. Throws UsageError if the format cannot hold the rate, or already
  // holds samples at another.
  virtual void set_rate(double /*sample_rate*/) {}

  virtual void write(std::span<const float> samples) = 0;
  virtual void commit() = 0;  // as OutputFile::commit()
};

// The channel is the user's word: a number from 1, left or right. A file with several channels needs one.
std::unique_ptr<SampleReader> open_sample_reader(const std::string& path,
                                                 const std::optional<std::string>& channel = std::nullopt);

std::unique_ptr<SampleWriter> open_sample_writer(const std::string& path);

// The files that a name stands for: SigMF has two.
std::vector<std::string> sample_file_paths(const std::string& path);

}  // namespace linklab
