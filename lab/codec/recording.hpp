#pragma once

#include <memory>

#include "linklab/files/samples.hpp"
#include "linklab/input/arguments.hpp"
#include "linklab/link/recording_receiver.hpp"

namespace linklab {

// The file of --samples, and the link that reads it at its rate.
class Recording {
 public:
  // Throws UsageError where the rates are missing or at odds.
  Recording(const Arguments& arguments, LinkOptions options);

  [[nodiscard]] const LinkOptions& options() const { return options_; }
  [[nodiscard]] double start_time() const { return reader_->start_time(); }

  // Hands over the samples, a block at a time.
  void play(RecordingReceiver& decoder, const Link& link);

 private:
  [[noreturn]] void refuse_missing_rate() const;

  std::string path_;
  std::unique_ptr<SampleReader> reader_;
  LinkOptions options_;
  bool must_be_our_own_ = false;  // nothing gave a rate, so only a signal that `encode` wrote will do
};

// Lists the frames that were delivered or failed their check, and sums up the rest.
void print_frame_list(const Decoded& decoded, const Link& link, double start_time);

// Whether it holds a frame, and none that failed its check. The noise between frames is no fault.
bool recording_is_sound(const Decoded& decoded);

}  // namespace linklab
