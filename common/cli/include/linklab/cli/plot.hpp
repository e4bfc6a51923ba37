#pragma once

#include <memory>
#include <optional>
#include <string>

#include "linklab/cli/flags.hpp"
#include "linklab/figure/transmission.hpp"
#include "linklab/files/output_file.hpp"
#include "linklab/link/transmitter.hpp"

namespace linklab {

Flag plot_flag();        // --plot
Flag plot_style_flag();  // --plot-style

// The file of --plot, or of another flag that names a figure. One thread writes at a time.
class PlotFile {
 public:
  // Throws UsageError for an unknown ending or style, or a file that another flag names too.
  // Throws IoError if the file cannot be written. An existing file stays as it was until write().
  explicit PlotFile(const Arguments& arguments, const std::string& flag = "plot");

  [[nodiscard]] bool wanted() const { return !path_.empty() || caller_ != nullptr; }
  [[nodiscard]] figure::WaveStyle style() const { return style_; }

  // Each call replaces the whole file. It does nothing unless wanted().
  void write(const figure::Figure& figure);

 private:
  std::string path_;
  figure::Format format_ = figure::Format::svg;
  figure::WaveStyle style_ = figure::WaveStyle::step;
  std::optional<OutputFile> file_;
  Caller* caller_ = nullptr;  // if it asks for this figure
};

// Watches one transmission for a PlotFile, and does nothing if no figure is wanted.
// The file, the link and the other taps must outlive it.
class TransmissionPlot {
 public:
  TransmissionPlot(PlotFile& file, const Link& link);
  ~TransmissionPlot();

  // The tap for each end. It also feeds `other`, such as a view's, which may be null.
  [[nodiscard]] Tap* transmitter_tap(Tap* other);
  [[nodiscard]] Tap* receiver_tap(Tap* other);

  // For a receiver, which has no transmitter to watch: encodes the first burst's true message again.
  void recreate(const BurstHeader& sent);

  // Makes as much of the burst's remaining signal as the figure needs, where nothing else has asked for it.
  void finish_start(Transmitter& transmitter) const;

  // These draw the ends that were watched, and write the file.
  void write();
  void write(const ChannelOptions& channel, const Report& report);

 private:
  struct Tracer;

  void draw(std::string channel);

  PlotFile& file_;
  const Link& link_;
  std::unique_ptr<Tracer> sent_, received_;
  bool recreated_ = false;
};

}  // namespace linklab
