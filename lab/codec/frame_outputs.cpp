#include "frame_outputs.hpp"

#include "linklab/cli/caller.hpp"

namespace linklab {

FrameOutputs::FrameOutputs(const Arguments& arguments, const Link& link, std::optional<double> start_time,
                           bool lists_frames)
    : outputs_(arguments, link.options()), pcap_(arguments, link) {
  const bool json = arguments.is_on("json"), lines = arguments.is_on("json-lines");
  if (lines && (json || outputs_.uses_standard_output() || arguments.has("explain")))
    throw UsageError(
        "--json-lines needs standard output to itself. Leave out --json and --explain, and give --output a file.");
  is_plain_ = !json && !lines && !outputs_.uses_standard_output() && !pcap_.uses_standard_output();
  if (json) printer_ = make_json_object(json_stream(arguments), link, start_time);
  if (lines) printer_ = make_json_lines(start_time, !lists_frames);
  if (is_plain_ && lists_frames) printer_ = make_frame_list(link, start_time.value_or(0));
}

void FrameOutputs::add(const Decoded& found) {
  for (const Frame& frame : found.frames) tally_.add(frame);
  if (std::ranges::any_of(found.frames, &Frame::delivered)) {
    Bytes payload;
    found.append_delivered(payload);
    outputs_.write_payload(payload);
    pcap_.write(found);
    commit();
  }
  if (printer_) printer_->add(found);
  if (printer_ && !found.frames.empty()) flush_results();
}

void FrameOutputs::finish(const Decoded& decoded, const std::string& working) {
  commit();
  if (printer_) printer_->finish(decoded, working);
}

void FrameOutputs::commit() {
  outputs_.commit();
  pcap_.commit();
}

}  // namespace linklab
