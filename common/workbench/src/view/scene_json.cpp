#include "scene_json.hpp"

#include <cmath>

#include "chart_json.hpp"
#include "iterations.hpp"
#include "layer_marks.hpp"
#include "linklab/core/framing.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/link/warnings.hpp"
#include "linklab/report/link_results.hpp"
#include "linklab/report/words.hpp"
#include "routes/start_settings.hpp"
#include "story.hpp"
#include "strips.hpp"

namespace linklab {
namespace {

// In each unit that can set it, by the option's name. Es is a symbol's samples times their mean power, and N0 is 2σ².
void write_noise_levels(JsonWriter& json, const Report& report, const Link& link) {
  const auto samples = static_cast<double>(link.modulation()->carriers().values_per_symbol());
  json.key("noise").begin_object().field("sigma", report.sigma).field("ebn0", report.ebn0_db);
  json.field("esn0", report.snr_db + 10 * std::log10(samples / 2)).field("snr", report.snr_db).end_object();
}

void write_transmission(JsonWriter& json, const Transmission& transmission) {
  constexpr std::array origins{"simulated", "sent", "received"};
  json.field("origin", origins.at(transmission.origin));
  if (transmission.origin != Transmission::simulated) write_settings(json, "settings", transmission.settings);
  std::string verdicts;
  for (const BurstSummary& burst : transmission.bursts)
    verdicts += transmission.replayable ? verdict_name(burst.worst)[0] : '?';
  json.field("bursts", verdicts).field("burst_count", transmission.report.tally.bursts);
  auto warnings = warnings_for(*transmission.link, transmission.channel);
  if (transmission.bursts.size() < transmission.report.tally.bursts)
    warnings.push_back("the window keeps the first " + message_size(transmission.message.size()) +
                       ", and replays no more");
  json.array("warnings", warnings).field("overruled", transmission.overruled);
  json.array("outcome", outcome_words(transmission)).field("expected", expected_rate_words(transmission));
  json.field("seed", std::to_string(transmission.report.seed));  // a page's numbers have only 53 bits
  write_noise_levels(json, transmission.report, *transmission.link);
  Report report = transmission.report;
  report.payload.reset();
  write_report_fields(json.key("report").begin_object(), report);
  json.end_object();
}

}  // namespace

std::string scene_json(const Scene& scene) {
  const auto fill = [&](JsonWriter& json) {
    json.field("id", scene.id).field("burst", scene.burst());
    json.field("flag_name", scene.link().framing()->traits().flag_name);
    write_transmission(json, *scene.transmission);
    write_layer_marks(json, scene);
    if (scene.lineage) write_strips(json, scene);
    write_charts(json, "iterations", iteration_charts(scene));
  };
  return json_response(fill).body;
}

}  // namespace linklab
