#pragma once

#include "linklab/link/roles.hpp"
#include "linklab/report/json.hpp"
#include "scene/scene.hpp"

// How the page names the layers of a scene, and counts in them.
namespace linklab {

using KeptLayer = Trace::KeptLayer;

inline std::string layer_name(const KeptLayer& layer) { return layer_name(layer.kind, layer.index); }
std::string_view layer_title(const Lineage& lineage, const KeptLayer& layer);

// Null if the scene has none. A layer of damage that is not there gives the layer that it would have damaged.
const KeptLayer* layer_called(const Lineage& lineage, std::string_view name);

constexpr bool is_at_receiver(const KeptLayer& layer) { return layer.kind >= Layer::noisy_samples; }
bool holds_chips(const KeptLayer& layer);

// Whether the page draws it as cells, each a bit or a chip. At the receiver, only the last word on a layer is drawn.
bool has_cells(const Lineage& lineage, const KeptLayer& layer);

unsigned cell_width(const Lineage& lineage, const KeptLayer& layer);       // in values
std::uint64_t kept_cells(const Lineage& lineage, const KeptLayer& layer);  // without the last symbol's padding
Ranges cells_of(const Lineage& lineage, const KeptLayer& layer, const Ranges& values);
std::string cell_words(const Lineage& lineage, const KeptLayer& layer, Range values);  // "bit 3", "chips 8-15"

// The first cell of each byte or codeword, which the eye should take in at once.
std::vector<std::uint64_t> group_starts(const Lineage& lineage, const KeptLayer& layer);

// A letter for each role, in capitals where the bit was `added`.
std::string role_letters(std::span<const Role> roles, const std::vector<bool>& added = {});

// As {begin, end}.
void write_extent(JsonWriter& json, Range range);
void write_extents(JsonWriter& json, std::string_view name, std::span<const Range> ranges);

}  // namespace linklab
