#include "layers.hpp"

#include <array>

#include "linklab/report/words.hpp"

namespace linklab {
namespace {

// In the order of Layer::Kind.
constexpr std::array<std::string_view, Layer::delivered + 1> layer_titles{
    "Its bits",  "With its check", "Framed",      "Codewords",      "Scrambled",     "Chips",
    "Symbol",    "Samples",        "Samples",     "Received point", "Chips decided", "Chips decided",
    "Line bits", "Line bits",      "Descrambled", "Decoded",        "Its bits"};

bool fits_a_group(std::uint64_t cells) { return cells >= 3 && cells <= 32; }

// In values of a transmitter's layer. A code that works bit by bit keeps the groups of the layer before it.
std::uint64_t usual_group(const Lineage& lineage, const KeptLayer& layer) {
  const std::uint64_t width = cell_width(lineage, layer);
  const Mark* first = lineage.joins(layer).writer_of(0);
  const bool is_unit = first != nullptr && first->kind == Mark::unit;
  if (layer.kind == Layer::scrambled || (layer.kind == Layer::chips && (!is_unit || first->in.size() == 1)))
    return usual_group(lineage, *(&layer - 1)) * (is_unit ? first->out.size() : width);
  return is_unit && fits_a_group(first->out.size() / width) ? first->out.size() : 8 * width;
}

}  // namespace

std::string_view layer_title(const Lineage& lineage, const KeptLayer& layer) {
  const bool is_correctors = layer.kind == Layer::coded || layer.kind == Layer::corrected;
  if (is_correctors && !adds_redundancy(*lineage.link().correctors()[layer.index]))
    return layer.kind == Layer::coded ? "Reordered" : "Back in order";
  return layer_titles.at(layer.kind);
}

const KeptLayer* layer_called(const Lineage& lineage, std::string_view name) {
  for (const KeptLayer* layer : lineage.layers()) {
    if (layer_name(*layer) == name) return layer;
  }
  if (name == "damaged_bits") return layer_called(lineage, "line_bits");
  return name == "damaged_chips" ? layer_called(lineage, "soft_chips") : nullptr;
}

bool holds_chips(const KeptLayer& layer) {
  return layer.kind == Layer::chips || layer.kind == Layer::soft_chips || layer.kind == Layer::damaged_chips;
}

bool has_cells(const Lineage& lineage, const KeptLayer& layer) {
  if (layer.kind == Layer::delivered) return !lineage.received().trace.layers.empty();
  if (!is_at_receiver(layer)) return layer.kind <= Layer::chips;
  return layer.kind >= Layer::soft_chips && lineage.as_received(lineage.twin(layer)) == &layer;
}

unsigned cell_width(const Lineage& lineage, const KeptLayer& layer) {
  return holds_chips(layer) ? values_per_chip(lineage.link().alphabet()) : 1;
}

std::uint64_t kept_cells(const Lineage& lineage, const KeptLayer& layer) {
  const std::uint64_t sent = layer.kind == Layer::delivered ? layer.size : lineage.twin(layer).size;
  return std::min<std::uint64_t>(layer.bits.size(), sent) / cell_width(lineage, layer);
}

Ranges cells_of(const Lineage& lineage, const KeptLayer& layer, const Ranges& values) {
  const unsigned width = cell_width(lineage, layer);
  std::vector<Range> cells;
  for (const Range range : values) cells.push_back({range.begin / width, divide_up(range.end, width)});
  return merged(std::move(cells));
}

std::string cell_words(const Lineage& lineage, const KeptLayer& layer, Range values) {
  const unsigned width = cell_width(lineage, layer);
  return span_words(holds_chips(layer) ? "chip" : "bit", {values.begin / width, divide_up(values.end, width)});
}

std::vector<std::uint64_t> group_starts(const Lineage& lineage, const KeptLayer& layer) {
  const KeptLayer& sent = lineage.twin(layer);
  const std::uint64_t width = cell_width(lineage, layer), usual = usual_group(lineage, sent);
  std::vector<std::uint64_t> starts;
  for (std::uint64_t at = 0, end = kept_cells(lineage, layer) * width; at < end;) {
    starts.push_back(at / width);
    const Mark* word = sent.kind == Layer::coded ? lineage.joins(sent).writer_of(at) : nullptr;
    at = word != nullptr && fits_a_group(word->out.size()) ? word->out.end : round_up(at + 1, usual);
  }
  return starts;
}

std::string role_letters(std::span<const Role> roles, const std::vector<bool>& added) {
  std::string letters;
  for (const Role role : roles) {
    const std::string_view alphabet = letters.size() < added.size() && added[letters.size()] ? "DFSCPU" : "dfscpu";
    letters += alphabet[static_cast<std::size_t>(role)];
  }
  return letters;
}

void write_extent(JsonWriter& json, Range range) {
  json.begin_object().field("begin", range.begin).field("end", range.end).end_object();
}

void write_extents(JsonWriter& json, std::string_view name, std::span<const Range> ranges) {
  json.key(name).begin_array();
  for (const Range range : ranges) write_extent(json, range);
  json.end_array();
}

}  // namespace linklab
