#include "layer_marks.hpp"

#include <fmt/format.h>

#include <cmath>

#include "layers.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/link/link_facts.hpp"
#include "story.hpp"

namespace linklab {
namespace {

constexpr std::size_t excerpt_bytes = 1024;  // of the message, on each side of the burst
constexpr std::size_t shown_notes = 2048, shown_inner_corrections = 8;

// Equal marks side by side are written once, with their count, so a regular code costs six numbers.
void write_joins(JsonWriter& json, std::span<const Mark> marks) {
  std::vector<std::pair<Mark, std::uint64_t>> runs;
  for (const Mark& mark : marks) {
    if (!mark.joins()) continue;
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

class LayerMarksWriter {
 public:
  LayerMarksWriter(JsonWriter& json, const Scene& scene)
      : json_(json), scene_(scene), transmission_(*scene.transmission), link_(scene.link()) {}

  void write() {
    write_excerpt("sent", transmission_.message, &BurstSummary::message_bits);
    write_excerpt("delivered", transmission_.delivered, &BurstSummary::delivered_bits);
    write_alphabet();
    write_way_down();
    write_way_up();
    write_frames();
  }

 private:
  [[nodiscard]] std::span<const Frame> frames() const {
    return at_most(std::span(scene_.rx.decoded.frames), scene_frames);
  }

  void write_excerpt(std::string_view name, std::span<const Bit> all, std::uint64_t BurstSummary::*bits) {
    const Range here = transmission_.extent(scene_.burst(), bits);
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
    const auto& layers = scene_.tx.trace.layers;
    json_.field("information", layers.empty() ? "" : layer_name(scene_.lineage->information())).key("tx").begin_array();
    for (std::size_t i = 0; i < layers.size(); ++i) {
      begin_layer("tx", layers[i]);
      json_.field("roles", role_letters(scene_.roles_of(layers[i]), added_bits(layers[i])));
      write_joins(json_, i == 0 ? std::vector<Mark>() : joining_marks(layers[i - 1], layers[i]));
      json_.end_object();
    }
    write_extents(json_.end_array(), "sent_frames", at_most(std::span(scene_.tx.frames), scene_frames));
  }

  void write_way_up() {
    json_.key("rx").begin_array();
    if (scene_.shows_receiver()) {
      for (const KeptLayer& layer : scene_.rx.trace.layers) {
        begin_layer("rx", layer);
        json_.field("twin", layer_name(scene_.lineage->twin(layer)));
        write_joins(json_, {});
        json_.end_object();
      }
      write_delivered();
    }
    const std::size_t kept = std::min<std::uint64_t>(scene_.tx.header.lengths.information, scene_values);
    json_.end_array().field("field_roles", role_letters(field_roles(frames(), kept)));
  }

  void begin_layer(std::string_view side, const KeptLayer& layer) {
    json_.begin_object().field("side", side).field("name", layer_name(layer)).field("kind", layer_name(layer.kind));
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
    const bool misled = touches(scene_.lineage->wrong(layer), mark.out);
    return note(mark.kind == Mark::failed ? "failed"
                : misled                  ? "miscorrected"
                                          : "mended",
                mark.in, link_.correctors()[layer.index]->explain(mark));
  }

  // A frame's fields lead from the information bits to its payload, unless a corrector lies between them.
  void write_delivered() {
    const Lineage& lineage = *scene_.lineage;
    const bool by_fields = !has_inner_correctors(link_);
    Bits bits;
    std::vector<Mark> joins;
    for (const Frame& frame : frames()) {
      if (!frame.delivered()) continue;
      for (const Mark& field : frame.fields) joins.push_back({field.kind, field.in, field.out.shifted(bits.size())});
      append(bits, scene_.rx.decoded.payload(frame));
    }
    json_.begin_object().field("side", "rx").field("name", "delivered").field("kind", "delivered").field("scheme", "");
    json_.field("size", bits.size()).field("bits", to_bit_string(at_most(std::span(bits), scene_values)));
    json_.field("source", layer_name(by_fields ? lineage.information() : lineage.message()))
        .key("notes")
        .begin_array()
        .end_array();
    write_joins(json_, by_fields ? joins : lineage.joins(lineage.delivered()).in_output_order());
    json_.end_object();
  }

  void write_frames() {
    json_.key("frames").begin_array();
    for (std::size_t i = 0; i < frames().size(); ++i) {
      const Frame& frame = frames()[i];
      const Verdict verdict = scene_.rx.score.verdicts[i];
      json_.begin_object().field("verdict", verdict_name(verdict)).field("text", frame_words(scene_, i));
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

  JsonWriter& json_;
  const Scene& scene_;
  const Transmission& transmission_;
  const Link& link_;
};

}  // namespace

void write_layer_marks(JsonWriter& json, const Scene& scene) { LayerMarksWriter(json, scene).write(); }

}  // namespace linklab
