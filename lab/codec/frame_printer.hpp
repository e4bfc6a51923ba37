#pragma once

#include <iosfwd>
#include <memory>
#include <optional>

#include "linklab/link/decoded.hpp"
#include "linklab/link/link.hpp"

namespace linklab {

// Prints the frames of `decode` as they are found. A recording's frames have times, which count from `start_time`.
class FramePrinter {
 public:
  virtual ~FramePrinter() = default;

  virtual void add(const Decoded& found) = 0;  // its frames and slips are new
  virtual void finish(const Decoded& /*decoded*/, const std::string& /*working*/) {}
};

// For people: the frames that are worth a line, each with its contents.
std::unique_ptr<FramePrinter> make_frame_list(const Link& link, double start_time);

// One object, which is whole once it is finished.
std::unique_ptr<FramePrinter> make_json_object(std::ostream& out, const Link& link, std::optional<double> start_time);

// An object for each frame, on a line of its own. `all` includes the stretches of noise.
std::unique_ptr<FramePrinter> make_json_lines(std::optional<double> start_time, bool all);

std::string_view broken_rule(const Link& link, const Decoded& decoded, std::size_t violation);

}  // namespace linklab
