#pragma once

#include <sndfile.h>

#include <memory>
#include <string_view>

namespace linklab {

struct SoundCloser {
  void operator()(SNDFILE* sound) const { sf_close(sound); }
};
using Sound = std::unique_ptr<SNDFILE, SoundCloser>;

// WAV has no unit, so our 16-bit files say in a comment how much headroom they leave above 1 V.
inline constexpr float pcm_full_scale = 2;
inline constexpr std::string_view pcm_comment = "linklab 1: full scale is 2 V";

}  // namespace linklab
