#pragma once

#include <memory>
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
};

class SampleWriter {
 public:
  virtual ~SampleWriter() = default;
  virtual void write(std::span<const float> samples) = 0;
  virtual void commit() = 0;  // as OutputFile::commit()
};

std::unique_ptr<SampleReader> open_sample_reader(const std::string& path);

// The rate, in samples a second, is for the formats that store one.
std::unique_ptr<SampleWriter> open_sample_writer(const std::string& path, double sample_rate);

}  // namespace linklab
