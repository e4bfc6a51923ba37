#include "scene.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "http.hpp"
#include "linklab/core/numbers.hpp"
#include "linklab/link/transmitter.hpp"

namespace linklab {
namespace {

constexpr std::uint64_t real_bursts = 2;

Trace scene_trace(std::uint64_t bursts) { return Trace({bursts, scene_values, scene_samples}); }

Trace::KeptBurst last_burst(const Trace& trace) {
  return trace.bursts().empty() ? Trace::KeptBurst{} : trace.bursts().back();
}

Verdict worst_verdict(const Tally& tally) {
  if (tally.frames_undetected > 0) return Verdict::undetected;
  if (tally.frames_lost() > 0) return Verdict::rejected;
  return tally.frames_corrected > 0 ? Verdict::corrected : Verdict::ok;
}

void summarise_burst(Journey& journey, const BurstHeader& header, const Reception::Outcome& outcome) {
  const Bits delivered = outcome.decoded.delivered_bits();
  append(journey.message, header.truth.message);
  append(journey.delivered, delivered);
  journey.bursts.push_back({worst_verdict(outcome.score.tally), header.truth.message.size(), delivered.size()});
}

Reception::Outcome carry_burst(Transmitter& transmitter, const BurstHeader& header, Reception& reception) {
  reception.begin_burst(header);
  for (std::vector<float> block; transmitter.next_samples(block);) reception.push(block);
  return reception.end_burst();
}

Scene replay(std::uint64_t id, const std::shared_ptr<const Journey>& journey, std::uint64_t burst) {
  Scene scene{id, journey};
  if (journey->bursts.empty()) return scene;
  const Range bits = journey->extent(burst, &BurstSummary::message_bits);
  Trace down = scene_trace(burst + 1), up = scene_trace(burst + 1);
  Transmitter transmitter(scene.link(), &down);
  scene.header = transmitter.begin_burst(burst, std::span(journey->message).subspan(bits.begin, bits.size()));
  if (burst < journey->real_arrivals.size()) {
    for (std::vector<float> block; transmitter.next_samples(block);) continue;
    scene.rx = journey->real_arrivals[burst];
  } else {
    Reception reception(scene.link(), journey->channel, &up);
    const auto outcome = carry_burst(transmitter, scene.header, reception);
    scene.rx = {last_burst(up), outcome.decoded, outcome.score};
  }
  scene.tx = last_burst(down);
  return scene;
}

std::size_t journey_bytes(const Journey& journey) {
  std::size_t bytes = journey.message.size() + journey.delivered.size();
  for (const Arrival& arrival : journey.real_arrivals) {
    bytes += arrival.decoded.coded.size() + arrival.decoded.information.size();
    for (const Frame& frame : arrival.decoded.frames) bytes += sizeof frame + frame.fields.size() * sizeof(Mark);
    for (const Trace::KeptLayer& layer : arrival.trace.layers)
      bytes += layer.values.size() * sizeof(float) + layer.marks.size() * sizeof(Mark);
  }
  return bytes;
}

std::uint64_t whole_param(const Settings& params, const std::string& name) {
  const auto found = params.find(name);
  return found == params.end() ? 0 : parse_whole(name, found->second, 0, std::uint64_t{1} << 53);
}

}  // namespace

Range Journey::extent(std::uint64_t burst, std::uint64_t BurstSummary::*bits) const {
  Range range;
  for (const BurstSummary& summary : at_most(std::span(bursts), burst + 1)) range = range_at(range.end, summary.*bits);
  return range;
}

JourneyRecorder::JourneyRecorder(const Link& link)
    : trace_(scene_trace(real_bursts)), journey_{Journey::received, std::make_shared<const Link>(link)} {}

void JourneyRecorder::add_burst(const BurstHeader& header, const Reception::Outcome& outcome) {
  // Only what a page could have sent is kept, so that playing it again is never more work than that.
  samples_ += header.lengths.samples;
  const bool fits = samples_ <= web_limits::samples &&
                    journey_.message.size() + header.truth.message.size() <= 8 * web_limits::message_bytes;
  if (!fits || header.index != journey_.bursts.size()) return;
  summarise_burst(journey_, header, outcome);
  if (header.index < real_bursts)
    journey_.real_arrivals.push_back({last_burst(trace_), outcome.decoded, outcome.score});
}

Journey JourneyRecorder::finish(ChannelOptions channel, const Report& report) {
  channel.seed = report.seed;
  journey_.channel = std::move(channel);
  journey_.report = report;
  return std::move(journey_);
}

Journey simulate_journey(const Link& link, ChannelOptions channel, std::span<const Bit> message) {
  if (!channel.seed) channel.seed = draw_seed();
  Journey journey{Journey::simulated, std::make_shared<const Link>(link), std::move(channel)};
  Transmitter transmitter(link);
  Reception reception(link, journey.channel);
  while (journey.message.size() < message.size()) {
    const auto bits = at_most(message.subspan(journey.message.size()), link.burst_payload_bits());
    const BurstHeader& header = transmitter.begin_burst(journey.bursts.size(), bits);
    summarise_burst(journey, header, carry_burst(transmitter, header, reception));
  }
  journey.report = reception.report();
  return journey;
}

Journey sent_journey(const Link& link, ChannelOptions channel, std::span<const Bit> message, const Report& report) {
  channel.noise = {NoiseLevel::sigma, report.sigma};
  channel.seed = report.seed;
  Journey journey = simulate_journey(link, std::move(channel), message);
  journey.origin = Journey::sent;
  journey.replayable = journey.report.tally == report.tally;
  journey.report = report;
  return journey;
}

std::uint64_t Scenes::add(Journey journey) {
  const std::scoped_lock lock(mutex_);
  journeys_.push_back(std::make_shared<const Journey>(std::move(journey)));
  std::size_t bytes = 0;
  for (const auto& kept : journeys_) bytes += journey_bytes(*kept);
  while (journeys_.size() > kept_journeys || (journeys_.size() > 1 && bytes > kept_bytes)) {
    bytes -= journey_bytes(*journeys_.front());
    journeys_.pop_front();
  }
  return ++last_id_;
}

std::uint64_t Scenes::simulate(const Settings& params) {
  const Link link = link_from(params);
  return add(simulate_journey(link, channel_from(params), message_from(params, link)));
}

std::shared_ptr<const Journey> Scenes::journey(std::uint64_t id) {
  const std::scoped_lock lock(mutex_);
  if (id > last_id_ || last_id_ - id >= journeys_.size()) {
    throw UsageError(fmt::format("transmission {} is not kept: the history holds the latest {}, within {} MiB", id,
                                 kept_journeys, kept_bytes >> 20));
  }
  return journeys_[journeys_.size() - 1 - (last_id_ - id)];
}

std::shared_ptr<const Scene> Scenes::find(std::uint64_t id, std::uint64_t burst) {
  const auto found = journey(id);
  if (burst > found->last_burst())
    throw UsageError(fmt::format("there is no burst {}: choose from 0 to {}", burst, found->last_burst()));
  std::unique_lock lock(mutex_);
  for (const auto& scene : scenes_) {
    if (scene->id == id && scene->header.index == burst) return scene;
  }
  lock.unlock();
  auto scene = std::make_shared<const Scene>(replay(id, found, burst));
  lock.lock();
  if (scenes_.size() == kept_scenes) scenes_.pop_front();
  scenes_.push_back(scene);
  return scene;
}

std::shared_ptr<const Scene> Scenes::find(const Settings& params) {
  return find(whole_param(params, "id"), whole_param(params, "burst"));
}

void add_scene_routes(Routes& routes, Scenes& scenes) {
  routes.add("GET", "/api/scene",
             [&](const Request& request) { return Response{.body = scene_json(*scenes.find(request.params))}; });
  routes.add("POST", "/api/scene", [&](const Request& request) {
    const std::uint64_t id = scenes.simulate(request.params);
    const std::uint64_t burst = std::min(whole_param(request.params, "burst"), scenes.journey(id)->last_burst());
    return Response{.body = scene_json(*scenes.find(id, burst))};
  });
}

}  // namespace linklab
