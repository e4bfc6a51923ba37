#include "linklab/files/pcap.hpp"

#include <cmath>

#include "formats.hpp"

namespace linklab {
namespace {

constexpr std::uint64_t longest_packet = 262144;  // Wireshark's limit

}  // namespace

PcapWriter::PcapWriter(std::string path, std::uint16_t link_type) : file_(std::move(path)) {
  constexpr std::uint64_t nanosecond_magic = 0xA1B23C4D, version_2_4 = 0x00040002;
  file_.write(little_endian_words({nanosecond_magic, version_2_4, 0, 0, longest_packet, link_type}));
}

void PcapWriter::write(double seconds, std::span<const std::uint8_t> packet) {
  constexpr std::uint64_t billion = 1'000'000'000;
  const auto time = static_cast<std::uint64_t>(std::llround(std::clamp<double>(seconds, 0, UINT32_MAX) * billion));
  const auto kept = at_most(packet, longest_packet);
  file_.write(little_endian_words({time / billion, time % billion, kept.size(), packet.size()}));
  file_.write(kept);
}

}  // namespace linklab
