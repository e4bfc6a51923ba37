#include "linklab/files/pcap.hpp"

#include <cmath>

namespace linklab {
namespace {

constexpr std::uint64_t longest_packet = 262144;  // Wireshark's limit

// Each as 32 bits, lowest byte first.
Bytes pcap_fields(std::initializer_list<std::uint64_t> fields) {
  Bytes bytes;
  for (const std::uint64_t field : fields) {
    for (unsigned shift = 0; shift < 32; shift += 8) bytes.push_back(static_cast<std::uint8_t>(field >> shift));
  }
  return bytes;
}

}  // namespace

PcapWriter::PcapWriter(std::string path, std::uint16_t link_type) : file_(std::move(path)) {
  constexpr std::uint64_t nanosecond_magic = 0xA1B23C4D, version_2_4 = 0x00040002;
  file_.write(pcap_fields({nanosecond_magic, version_2_4, 0, 0, longest_packet, link_type}));
}

void PcapWriter::write(double seconds, std::span<const std::uint8_t> packet) {
  constexpr std::uint64_t billion = 1'000'000'000;
  const auto time = static_cast<std::uint64_t>(std::llround(std::clamp<double>(seconds, 0, UINT32_MAX) * billion));
  const auto kept = at_most(packet, longest_packet);
  file_.write(pcap_fields({time / billion, time % billion, kept.size(), packet.size()}));
  file_.write(kept);
}

}  // namespace linklab
