#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "linklab/files/output_file.hpp"

namespace linklab {

// A capture in the classic pcap format, with times in nanoseconds. It fails and commits as an OutputFile does.
class PcapWriter {
 public:
  PcapWriter(std::string path, std::uint16_t link_type);

  // The format has no times before 0. A packet that is too long for it is cut, and marked so.
  void write(double seconds, std::span<const std::uint8_t> packet);

  void commit() { file_.commit(); }

 private:
  OutputFile file_;
};

}  // namespace linklab
