#include "scene.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "http/http.hpp"
#include "linklab/link/transmitter.hpp"
#include "linklab/text/numbers.hpp"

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

void summarise_burst(Transmission& transmission, const BurstHeader& header, const BurstOutcome& outcome) {
  const Bits delivered = outcome.decoded.delivered_bits();
  append(transmission.message, header.truth.message);
  append(transmission.delivered, delivered);
  transmission.bursts.push_back({worst_verdict(outcome.score.tally), header.truth.message.size(), delivered.size()});
}

Scene replay(std::uint64_t id, const std::shared_ptr<const Transmission>& transmission, std::uint64_t burst) {
  Scene scene{id, transmission};
  if (transmission->bursts.empty()) return scene;
  Trace down = scene_trace(burst + 1), up = scene_trace(burst + 1);
  const auto keep = [&](const BurstHeader&, const BurstOutcome& outcome) {
    scene.rx = {last_burst(up), outcome.decoded, outcome.score};
  };
  const auto feed = [&](std::uint64_t index, Bits& bits) {
    const Range extent = transmission->extent(index, &BurstSummary::message_bits);
    bits.clear();
    append(bits, std::span(transmission->message).subspan(extent.begin, extent.size()));
    return index == burst;
  };
  Transmitter transmitter(scene.link(), &down);
  const Sending how{.first_index = burst, .on_burst = [&](const BurstHeader& header) { scene.header = header; }};
  if (burst < transmission->received_bursts.size()) {
    BurstSink nowhere;
    transmitter.send(feed, nowhere, how);
    scene.rx = transmission->received_bursts[burst];
  } else {
    Reception reception(scene.link(), transmission->channel, {.tap = &up, .on_burst = keep});
    transmitter.send(feed, reception, how);
  }
  for (const std::size_t end : at_most(transmitter.frame_ends(), scene_frames))
    scene.sent_frames.push_back({scene.sent_frames.empty() ? 0 : scene.sent_frames.back().end, end});
  std::erase_if(scene.sent_frames, [](Range frame) { return frame.begin >= scene_values; });
  scene.tx = last_burst(down);
  return scene;
}

std::size_t transmission_bytes(const Transmission& transmission) {
  std::size_t bytes = transmission.message.size() + transmission.delivered.size();
  for (const ReceivedBurst& burst : transmission.received_bursts) {
    bytes += burst.decoded.coded.size() + burst.decoded.information.size();
    for (const Frame& frame : burst.decoded.frames) bytes += sizeof frame + frame.fields.size() * sizeof(Mark);
    for (const Trace::KeptLayer& layer : burst.trace.layers)
      bytes += layer.values.size() * sizeof(float) + layer.marks.size() * sizeof(Mark);
  }
  return bytes;
}

std::uint64_t whole_param(const Settings& params, const std::string& name) {
  const auto found = params.find(name);
  return found == params.end() ? 0 : parse_whole(name, found->second, 0, std::uint64_t{1} << 53);
}

}  // namespace

Range Transmission::extent(std::uint64_t burst, std::uint64_t BurstSummary::*bits) const {
  Range range;
  for (const BurstSummary& summary : at_most(std::span(bursts), burst + 1)) range = range_at(range.end, summary.*bits);
  return range;
}

TransmissionRecorder::TransmissionRecorder(const Link& link)
    : trace_(scene_trace(real_bursts)), transmission_{Transmission::received, std::make_shared<const Link>(link)} {}

void TransmissionRecorder::add_burst(const BurstHeader& header, const BurstOutcome& outcome) {
  // Only what a page could have sent is kept, so that playing it again is never more work than that.
  samples_ += header.lengths.samples;
  const bool fits = samples_ <= web_limits::samples &&
                    transmission_.message.size() + header.truth.message.size() <= 8 * web_limits::message_bytes;
  if (!fits || header.index != transmission_.bursts.size()) return;
  summarise_burst(transmission_, header, outcome);
  if (header.index < real_bursts)
    transmission_.received_bursts.push_back({last_burst(trace_), outcome.decoded, outcome.score});
}

Transmission TransmissionRecorder::finish(ChannelOptions channel, const Report& report) {
  channel.seed = report.seed;
  transmission_.channel = std::move(channel);
  transmission_.report = report;
  return std::move(transmission_);
}

Transmission simulate_transmission(const Link& link, ChannelOptions channel, std::span<const Bit> message) {
  if (!channel.seed) channel.seed = draw_seed();
  Transmission transmission{Transmission::simulated, std::make_shared<const Link>(link), std::move(channel)};
  Reception reception(link, transmission.channel,
                      {.on_burst = std::bind_front(summarise_burst, std::ref(transmission))});
  Transmitter(link).send(bursts_of(message, link), reception);
  transmission.report = reception.finish();
  return transmission;
}

Transmission sent_transmission(const Link& link, ChannelOptions channel, std::span<const Bit> message,
                               const Report& report) {
  channel.noise = {NoiseLevel::sigma, report.sigma};
  channel.seed = report.seed;
  Transmission transmission = simulate_transmission(link, std::move(channel), message);
  transmission.origin = Transmission::sent;
  transmission.replayable = transmission.report.tally == report.tally;
  transmission.report = report;
  return transmission;
}

std::uint64_t Scenes::add(Transmission transmission) {
  const std::scoped_lock lock(mutex_);
  transmissions_.push_back(std::make_shared<const Transmission>(std::move(transmission)));
  std::size_t bytes = 0;
  for (const auto& kept : transmissions_) bytes += transmission_bytes(*kept);
  while (transmissions_.size() > kept_transmissions || (transmissions_.size() > 1 && bytes > kept_bytes)) {
    bytes -= transmission_bytes(*transmissions_.front());
    transmissions_.pop_front();
  }
  return ++last_id_;
}

std::uint64_t Scenes::simulate(const Settings& params) {
  const Link link = link_from(params);
  return add(simulate_transmission(link, channel_from(params), message_from(params, link)));
}

std::shared_ptr<const Transmission> Scenes::transmission(std::uint64_t id) {
  const std::scoped_lock lock(mutex_);
  if (id > last_id_ || last_id_ - id >= transmissions_.size()) {
    throw UsageError(fmt::format("transmission {} is not kept: the history holds the latest {}, within {} MiB", id,
                                 kept_transmissions, kept_bytes >> 20));
  }
  return transmissions_[transmissions_.size() - 1 - (last_id_ - id)];
}

std::shared_ptr<const Scene> Scenes::find(std::uint64_t id, std::uint64_t burst) {
  const auto found = transmission(id);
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
    const std::uint64_t burst = std::min(whole_param(request.params, "burst"), scenes.transmission(id)->last_burst());
    return Response{.body = scene_json(*scenes.find(id, burst))};
  });
}

}  // namespace linklab
