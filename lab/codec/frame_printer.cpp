#include "frame_printer.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <iostream>

#include "linklab/core/framing.hpp"
#include "linklab/link/limits.hpp"
#include "linklab/recording/frame_tally.hpp"
#include "linklab/report/json.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

bool is_plain_letter(std::uint8_t byte) { return byte >= ' ' && byte <= '~'; }

void print_hex_dump(std::span<const std::uint8_t> bytes, char sign) {
  constexpr std::size_t row_size = 16;
  for (std::size_t at = 0; at < bytes.size(); at += row_size) {
    const auto row = at_most(bytes.subspan(at), row_size);
    std::string text;
    for (const std::uint8_t byte : row) text += is_plain_letter(byte) ? static_cast<char>(byte) : '.';
    std::cout << fmt::format("{} {:47}  {}\n", sign, fmt::format("{:02x}", fmt::join(row, " ")), text);
  }
}

void print_text_lines(std::string text) {
  std::erase(text, '\r');
  if (text.ends_with('\n')) text.pop_back();
  for (const std::string_view line : split(text, '\n')) std::cout << "  " << printable(line) << '\n';
}

class FrameList final : public FramePrinter {
 public:
  FrameList(const Link& link, double start_time)
      : start_time_(start_time),
        decimals_(std::clamp(static_cast<int>(std::ceil(std::log10(link.options().symbol_rate))), 0, 12)),
        is_modem_(link.framing()->traits().characters && !link.at_baseband()) {}

  void add(const Decoded& found) override {
    for (const Frame& frame : found.frames) {
      if (!is_listed(frame)) continue;
      const Bytes payload = to_bytes(found.payload(frame));
      std::cout << fmt::format("{:.{}f} s  ", start_time_ + frame.time, decimals_);
      if (frame.reason == line_break) {
        std::cout << "break\n";
        continue;
      }
      std::cout << fmt::format("{}  {}{}{}\n", status_name(frame.status), count_of(payload.size(), "byte", "bytes"),
                               frame.delivered() ? "" : ": ", frame.reason);
      // A modem's characters are for reading, even with a few that noise has spoilt.
      const auto plain = static_cast<std::size_t>(std::ranges::count_if(
          payload, [](std::uint8_t byte) { return is_plain_letter(byte) || byte == '\n' || byte == '\r'; }));
      if (is_modem_ && frame.delivered() && 2 * plain > payload.size()) {
        print_text_lines({payload.begin(), payload.end()});
      } else {
        print_hex_dump(payload, frame.delivered() ? ' ' : '!');
      }
    }
  }

 private:
  double start_time_;
  int decimals_;
  bool is_modem_;
};

void write_frame(JsonWriter& json, const Decoded& found, const Frame& frame, std::optional<double> start_time) {
  json.begin_object().field("payload_hex", to_hex(to_bytes(found.payload(frame))));
  json.field("status", status_name(frame.status));
  if (start_time) json.field("time", *start_time + frame.time);
  if (!frame.delivered()) json.field("reason", frame.reason);
  if (!frame.diagnosis.empty()) json.field("diagnosis", frame.diagnosis);
  json.end_object();
}

// The frames come first, so that only what was delivered is kept to the end, packed.
class JsonObject final : public FramePrinter {
 public:
  JsonObject(std::ostream& out, const Link& link, std::optional<double> start_time)
      : link_(link), start_time_(start_time), json_(out) {
    json_.begin_object().key("frames").begin_array();
  }

  void add(const Decoded& found) override {
    for (const Frame& frame : found.frames) {
      write_frame(json_, found, frame, start_time_);
      if (!frame.delivered()) continue;
      append(bits_, found.payload(frame));
      if (frame.payload.size() % 8 != 0) scraps_.push_back({bits_.size() - frame.payload.size() % 8, bits_.size()});
    }
    append(slips_, at_most(std::span(found.slips), limits::listed_violations - slips_.size()));
  }

  void finish(const Decoded& decoded, const std::string& working) override {
    json_.end_array().long_text("bits", bits_.size(), [&](std::size_t at) { return bits_[at] ? '1' : '0'; });
    write_digits("payload_hex", scraps_);
    json_.array("violations", decoded.violations).key("broken_rules").begin_array();
    for (std::size_t i = 0; i < decoded.violations.size(); ++i) json_.value(broken_rule(link_, decoded, i));
    json_.end_array().array("slips", slips_);
    if (!bits_.empty() && bits_.size() % 8 == 0) write_digits("hex", {});
    if (!working.empty()) json_.field("working", working);
    json_.end_object();
  }

 private:
  void write_digits(std::string_view name, std::span<const Range> left_out) {
    std::size_t size = bits_.size(), at = 0;
    for (const Range scrap : left_out) size -= scrap.size();
    json_.long_text(name, size / 4, [&](std::size_t) {
      for (; !left_out.empty() && left_out.front().begin == at; left_out = left_out.subspan(1))
        at = left_out.front().end;
      unsigned digit = 0;
      for (const std::size_t end = at + 4; at < end; ++at) digit = digit << 1 | (bits_[at] ? 1U : 0U);
      return "0123456789abcdef"[digit];
    });
  }

  const Link& link_;
  std::optional<double> start_time_;
  JsonWriter json_;
  std::vector<bool> bits_;
  std::vector<Range> scraps_;  // each frame's last partial byte
  std::vector<std::uint64_t> slips_;
};

class JsonLines final : public FramePrinter {
 public:
  JsonLines(std::optional<double> start_time, bool all) : start_time_(start_time), all_(all) {}

  void add(const Decoded& found) override {
    JsonWriter json(std::cout);
    for (const Frame& frame : found.frames) {
      if (all_ || is_listed(frame)) write_frame(json, found, frame, start_time_);
    }
  }

 private:
  std::optional<double> start_time_;
  bool all_;
};

}  // namespace

std::unique_ptr<FramePrinter> make_frame_list(const Link& link, double start_time) {
  return std::make_unique<FrameList>(link, start_time);
}

std::unique_ptr<FramePrinter> make_json_object(std::ostream& out, const Link& link, std::optional<double> start_time) {
  return std::make_unique<JsonObject>(out, link, start_time);
}

std::unique_ptr<FramePrinter> make_json_lines(std::optional<double> start_time, bool all) {
  return std::make_unique<JsonLines>(start_time, all);
}

std::string_view broken_rule(const Link& link, const Decoded& decoded, std::size_t violation) {
  return link.line_code()->explain({Mark::violation, {}, {}, decoded.broken_rules.at(violation)});
}

}  // namespace linklab
