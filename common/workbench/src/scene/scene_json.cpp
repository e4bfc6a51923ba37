#include <fmt/format.h>

#include <cmath>
#include <sstream>

#include "linklab/core/framing.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/link/lineage.hpp"
#include "linklab/link/warnings.hpp"
#include "linklab/report/link_results.hpp"
#include "scene.hpp"

namespace linklab {
namespace {

using KeptLayer = Trace::KeptLayer;

constexpr std::size_t excerpt_bytes = 1024;  // of the message, on each side of the burst
constexpr std::size_t shown_notes = 2048, shown_inner_corrections = 8;

std::string_view kind_name(Layer::Kind kind) {
  constexpr std::string_view names[] = {"message",       "checked",      "framed",      "coded",
                                        "scrambled",     "chips",        "points",      "samples",
                                        "noisy_samples", "noisy_points", "soft_chips",  "damaged_chips",
                                        "line_bits",     "damaged_bits", "descrambled", "corrected"};
  static_assert(std::size(names) == Layer::corrected + 1);
  return names[kind];
}

std::string layer_name(const KeptLayer& layer) {
  return std::string(kind_name(layer.kind)) + (layer.index == 0 ? "" : std::to_string(layer.index + 1));
}

std::string_view verdict_name(Verdict verdict) {
  constexpr std::string_view names[] = {"ok", "corrected", "undetected", "rejected"};
  return names[static_cast<std::size_t>(verdict)];
}

// A letter for each role, in capitals where one of `marks` added the bit.
std::string role_letters(std::span<const Role> roles, std::span<const Mark> marks = {}) {
  constexpr std::string_view kept = "dfscpu", added = "DFSCPU";
  std::string letters;
  for (const Role role : roles) letters += kept[static_cast<std::size_t>(role)];
  for (const Mark& mark : marks) {
    if (mark.kind != Mark::flag && mark.kind != Mark::stuffing && mark.kind != Mark::check) continue;
    for (auto at = mark.out.begin; at < std::min<std::uint64_t>(mark.out.end, roles.size()); ++at)
      letters[at] = added[static_cast<std::size_t>(roles[at])];
  }
  return letters;
}

void write_extent(JsonWriter& json, Range range) {
  json.begin_object().field("begin", range.begin).field("end", range.end).end_object();
}

// Equal marks side by side are written once, with their count, so a regular code costs six numbers.
void write_joins(JsonWriter& json, std::span<const Mark> marks) {
  std::vector<std::pair<Mark, std::uint64_t>> runs;
  for (const Mark& mark : marks) {
    if (mark.kind != Mark::copy && mark.kind != Mark::unit) continue;
    if (!runs.empty()) {
      auto& [first, count] = runs.back();
      if (mark.kind == first.kind && mark.in == first.in.shifted(count * first.in.size()) &&
          mark.out == first.out.shifted(count * first.out.size())) {
        ++count;
        continue;
      }
    }
    runs.emplace_back(mark, 1);
  }
  json.key("joins").begin_array();
  for (const auto& [mark, count] : runs) {
    json.value(mark.kind == Mark::unit ? 1 : 0).value(mark.in.begin).value(mark.in.size());
    json.value(mark.out.begin).value(mark.out.size()).value(count);
  }
  json.end_array();
}

std::string check_words(const Bits& check) {
  return check.size() % 8 == 0 ? "0x" + to_hex(to_bytes(check)) : to_bit_string(check);
}

class SceneWriter {
 public:
  SceneWriter(const Scene& scene, std::ostream& out)
      : scene_(scene), transmission_(*scene.transmission), link_(scene.link()), json_(out) {}

  void write() {
    json_.begin_object();
    write_transmission();
    write_excerpt("sent", transmission_.message, &BurstSummary::message_bits);
    write_excerpt("delivered", transmission_.delivered, &BurstSummary::delivered_bits);
    write_alphabet();
    write_way_down();
    write_way_up();
    write_frames();
    json_.end_object();
  }

 private:
  [[nodiscard]] bool shows_receiver() const { return transmission_.replayable && !scene_.tx.layers.empty(); }

  [[nodiscard]] std::span<const Frame> frames() const {
    return at_most(std::span(scene_.rx.decoded.frames), shows_receiver() ? scene_frames : 0);
  }

  // The last of the transmitter's layers that is as long as the frames are, before any corrector outside them.
  [[nodiscard]] const KeptLayer& information() const {
    const KeptLayer* checked = link_.checks_inside() ? nullptr : scene_.tx.find(Layer::checked);
    return checked != nullptr ? *checked : *scene_.tx.find(Layer::framed);
  }

  // The transmitter's layer that a receiver's layer should equal: what the stage that it undoes was given.
  [[nodiscard]] const KeptLayer& twin(const KeptLayer& layer) const {
    if (layer.kind == Layer::noisy_samples) return *scene_.tx.find(Layer::samples);
    if (layer.kind == Layer::noisy_points) return *scene_.tx.find(Layer::points);
    if (layer.kind == Layer::corrected) return *(scene_.tx.find(Layer::coded, layer.index) - 1);
    if (layer.kind == Layer::descrambled) return *(scene_.tx.find(Layer::scrambled) - 1);
    const KeptLayer* chips = scene_.tx.find(Layer::points) - 1;
    return layer.kind >= Layer::line_bits && chips->kind == Layer::chips ? *(chips - 1) : *chips;
  }

  void write_transmission() {
    constexpr std::string_view origins[] = {"simulated", "sent", "received"};
    json_.field("id", scene_.id).field("burst", scene_.header.index).field("origin", origins[transmission_.origin]);
    std::string verdicts;
    for (const BurstSummary& burst : transmission_.bursts)
      verdicts += transmission_.replayable ? verdict_name(burst.worst)[0] : '?';
    json_.field("bursts", verdicts).field("burst_count", transmission_.report.tally.bursts);
    json_.array("warnings", warnings_for(link_, transmission_.channel));
    Report report = transmission_.report;
    report.payload.reset();
    write_report_fields(json_.key("report").begin_object(), report);
    json_.end_object();
  }

  void write_excerpt(std::string_view name, std::span<const Bit> all, std::uint64_t BurstSummary::*bits) {
    const Range here = transmission_.extent(scene_.header.index, bits);
    const Range shown = range_at(here.begin, std::min<std::uint64_t>(here.size(), scene_values));
    const std::uint64_t before = std::min<std::uint64_t>(here.begin / 8, excerpt_bytes) * 8;
    const auto hex = [&](std::uint64_t begin, std::uint64_t size) {
      return to_hex(to_bytes(at_most(all.subspan(begin), size)));
    };
    json_.key(name).begin_object().field("first", (here.begin - before) / 8).field("size", all.size() / 8);
    json_.field("before", hex(here.begin - before, before)).field("here", hex(shown.begin, shown.size()));
    json_.field("after", hex(shown.end, 8 * excerpt_bytes)).end_object();
  }

  void write_alphabet() {
    const unsigned width = values_per_chip(link_.alphabet());
    Bits chips;
    for (unsigned value = 0; value < 1U << width; ++value) append_word(chips, value, width);
    json_.array("levels", to_levels(chips, link_.alphabet())).field("chip_width", width);
    json_.field("dimensions", link_.modulation()->constellation().dimensions);
    json_.field("samples_per_symbol", link_.modulation()->carriers().samples_per_symbol);
  }

  void write_way_down() {
    const auto& layers = scene_.tx.layers;
    const auto roles = bit_roles(scene_.tx);
    json_.field("information", layers.empty() ? "" : layer_name(information())).key("tx").begin_array();
    for (std::size_t i = 0; i < layers.size(); ++i) {
      begin_layer("tx", layers[i]);
      json_.field("roles", role_letters(roles[i], layers[i].marks));
      write_joins(json_, i == 0 ? std::vector<Mark>() : joining_marks(layers[i - 1], layers[i]));
      json_.end_object();
    }
    json_.end_array().key("sent_frames").begin_array();
    for (const Range frame : scene_.sent_frames) write_extent(json_, frame);
    json_.end_array();
  }

  void write_way_up() {
    json_.key("rx").begin_array();
    if (shows_receiver()) {
      for (const KeptLayer& layer : scene_.rx.trace.layers) {
        begin_layer("rx", layer);
        json_.field("twin", layer_name(twin(layer)));
        write_joins(json_, {});
        json_.end_object();
      }
      write_delivered();
    }
    const std::size_t kept = std::min<std::uint64_t>(scene_.header.lengths.information, scene_values);
    json_.end_array().field("field_roles", role_letters(field_roles(frames(), kept)));
    json_.field("flag_name", link_.framing()->traits().flag_name);
  }

  void begin_layer(std::string_view side, const KeptLayer& layer) {
    json_.begin_object().field("side", side).field("name", layer_name(layer)).field("kind", kind_name(layer.kind));
    json_.field("scheme", layer.name).field("size", layer.size).field("bits", to_bit_string(layer.bits));
    if (layer.kind == Layer::points || layer.kind == Layer::noisy_points) {
      json_.key("values").begin_array();
      for (const float value : layer.values) json_.value(std::round(value * 100) / 100);
      json_.end_array();
    }
    json_.key("notes").begin_array();
    std::size_t written = 0;
    for (const Mark& mark : layer.marks) {
      if (written < shown_notes && write_note(layer, mark)) ++written;
    }
    json_.end_array();
  }

  bool write_note(const KeptLayer& layer, const Mark& mark) {
    const auto note = [&](std::string_view kind, Range at, std::string_view text) {
      write_extent(json_.begin_object().field("kind", kind).field("text", text).key("at"), at);
      json_.end_object();
      return true;
    };
    if (mark.kind == Mark::flipped) return note("flipped", mark.in, mark.out.size() == 0 ? "dropped" : "flipped");
    if (mark.kind == Mark::substitution)
      return note("substitution", mark.out, std::string(1, static_cast<char>(mark.detail)));
    if (mark.kind == Mark::slip) return note("slip", mark.in, "word alignment slipped");
    if (mark.kind == Mark::violation) return note("violation", mark.in, link_.line_code()->explain(mark));
    if (layer.kind != Layer::corrected || (mark.kind != Mark::mended && mark.kind != Mark::failed)) return false;
    return note(mark.kind == Mark::mended ? "mended" : "failed", mark.in,
                link_.correctors()[layer.index]->explain(mark));
  }

  // A frame's fields lead from the information bits to its payload, unless a corrector lies between them.
  // Then the payload is matched with that of the frame that was sent in its place.
  void write_delivered() {
    const bool by_fields = !link_.corrects_inside() || link_.correctors().empty();
    Bits bits;
    std::vector<Mark> joins;
    for (const Frame& frame : frames()) {
      if (!frame.delivered()) continue;
      const Range payload = range_at(bits.size(), frame.payload.size());
      append(bits, scene_.rx.decoded.payload(frame));
      if (by_fields) {
        for (const Mark& field : frame.fields) {
          if (field.kind == Mark::copy) joins.push_back({Mark::copy, field.in, field.out.shifted(payload.begin)});
        }
        continue;
      }
      const auto sent =
          std::ranges::upper_bound(scene_.sent_frames, frame.where.begin + frame.where.size() / 2, {}, &Range::end);
      const auto index = static_cast<std::uint64_t>(sent - scene_.sent_frames.begin());
      joins.push_back({Mark::copy, range_at(index * link_.frame_payload_bits(), payload.size()), payload});
    }
    json_.begin_object().field("side", "rx").field("name", "delivered").field("kind", "delivered").field("scheme", "");
    json_.field("size", bits.size()).field("bits", to_bit_string(at_most(std::span(bits), scene_values)));
    json_.field("source", by_fields ? layer_name(information()) : "message").key("notes").begin_array().end_array();
    write_joins(json_, joins);
    json_.end_object();
  }

  void write_frames() {
    json_.key("frames").begin_array();
    for (std::size_t i = 0; i < frames().size(); ++i) {
      const Frame& frame = frames()[i];
      const Verdict verdict = scene_.rx.score.verdicts[i];
      json_.begin_object().field("verdict", verdict_name(verdict)).field("text", frame_words(frame, verdict));
      write_extent(json_.key("at"), frame.where);
      json_.key("mends").begin_array();
      for (const Frame::InnerCorrection& correction :
           at_most(std::span(frame.inner_corrections), shown_inner_corrections)) {
        json_.value(fmt::format("bits {}-{} of its content: {}", correction.mark.in.begin, correction.mark.in.end - 1,
                                link_.correctors()[correction.corrector]->explain(correction.mark)));
      }
      json_.end_array().end_object();
    }
    json_.end_array();
  }

  [[nodiscard]] std::string frame_words(const Frame& frame, Verdict verdict) const {
    if (!frame.check_received.empty()) {
      return fmt::format("{}: received {}, computed {}", frame.reason, check_words(frame.check_received),
                         check_words(frame.check_computed));
    }
    if (verdict == Verdict::rejected) return std::string(frame.reason);
    if (verdict == Verdict::undetected)
      return link_.detector() ? "damaged in a way that fools the check" : "damaged, with no check to tell";
    return link_.detector() ? "the check agrees" : "unchecked";
  }

  const Scene& scene_;
  const Transmission& transmission_;
  const Link& link_;
  JsonWriter json_;
};

}  // namespace

std::string scene_json(const Scene& scene) {
  std::ostringstream out;
  SceneWriter(scene, out).write();
  return std::move(out).str();
}

}  // namespace linklab
