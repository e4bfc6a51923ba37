#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "linklab/core/errors.hpp"

namespace linklab {

// The name's ending picks a sample file's format. A pipe or a device needs no ending, and holds a WAV or bare samples.
// An unknown ending or bad contents throw UsageError, and a file that fails throws IoError.

// The line has this level from this time on. The last entry of a list tells where the recording ends.
struct Edge {
  double time;  // in seconds from the start
  float volts;
};

// A file holds either evenly spaced samples, or a list of edges.
class SampleReader {
 public:
  virtual ~SampleReader() = default;

  // Each replaces its argument with what comes next, all finite, and returns false at the end. What lies before a fault
  // is given first, and the next call throws. From a pipe, they give what has arrived.
  bool next(std::vector<float>& block) { return next_part(block); }
  bool next(std::vector<Edge>& edges) { return next_part(edges); }

  [[nodiscard]] virtual bool lists_edges() const { return false; }
  [[nodiscard]] virtual std::optional<double> sample_rate() const { return std::nullopt; }  // if the file holds one
  [[nodiscard]] virtual double start_time() const { return 0; }  // of the first sample, in seconds
  [[nodiscard]] virtual bool is_pipe() const { return false; }
  [[nodiscard]] virtual bool assumes_float32() const { return false; }  // no header says what its bare samples are
  [[nodiscard]] virtual bool is_complex() const { return false; }   // its blocks hold I and Q in turn, in whole pairs
  [[nodiscard]] virtual bool lacks_scale() const { return false; }  // bare complex whole numbers, read as within 1 V

  std::vector<std::string> take_warnings() { return std::exchange(warnings_, {}); }
  void warn(std::string warning) { warnings_.push_back(std::move(warning)); }

 protected:
  // These add to an empty list, and add nothing only at the end.
  virtual void read(std::vector<float>& /*block*/) {}
  virtual void read(std::vector<Edge>& /*edges*/) {}

 private:
  template <class Value>
  bool next_part(std::vector<Value>& values) {
    if (fault_) std::rethrow_exception(fault_);
    values.clear();
    try {
      read(values);
    } catch (const UsageError&) {
      if (values.empty()) throw;
      fault_ = std::current_exception();
    }
    return !values.empty();
  }

  std::exception_ptr fault_;
  std::vector<std::string> warnings_;
};

class SampleWriter {
 public:
  virtual ~SampleWriter() = default;

  // In samples a second. Call it before each signal. Throws UsageError if the format cannot hold the rate, or already
  // holds samples at another.
  virtual void set_rate(double /*sample_rate*/) {}

  // Call it before the rate. Complex samples come as I and Q in turn, and a format of bare whole numbers reaches up to
  // `full_scale` volts. Throws UsageError if the format cannot hold that kind, or already holds the other.
  virtual void set_complex(bool is_complex, double full_scale) = 0;

  [[nodiscard]] virtual std::uint64_t clipped() const { return 0; }  // values that lay beyond the full scale

  virtual void write(std::span<const float> samples) = 0;
  virtual void commit() = 0;  // as OutputFile::commit()
};

// Samples that are already in memory. They must outlive their reader.
struct SampleArray {
  std::span<const float> values;
  bool is_complex = false;  // they are I and Q in turn
};

// What the user said of a file.
struct SampleRequest {
  std::optional<std::string> channel = {};  // a name, a number from 1, left or right; several channels need one
  std::optional<std::string> format = {};   // of bare samples: one of raw_sample_formats()
  std::optional<double> sample_rate = {};   // for a file that holds no unit of time
  std::uint64_t max_unpacked_bytes = std::uint64_t{4} << 30;  // of an archive
  std::function<void()> waiting = {};                         // called ten times a second while a pipe is silent
  bool iq = false;                                            // two channels, or bare samples in pairs, are I and Q
  std::optional<SampleArray> array = {};  // it takes the place of the file, whose path is then only a name
};

std::vector<std::string> raw_sample_formats();

std::unique_ptr<SampleReader> open_sample_reader(const std::string& path, const SampleRequest& request = {});

std::unique_ptr<SampleWriter> open_sample_writer(const std::string& path);

// The files that a name stands for: SigMF has two.
std::vector<std::string> sample_file_paths(const std::string& path);
std::vector<std::string> paths_read_for(const std::string& path);  // the same, with the data that metadata may name

}  // namespace linklab
