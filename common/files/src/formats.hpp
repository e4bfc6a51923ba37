#pragma once

#include "linklab/files/samples.hpp"

namespace linklab {

std::unique_ptr<SampleReader> open_f32_reader(const std::string& path);
std::unique_ptr<SampleWriter> open_f32_writer(const std::string& path, double sample_rate);

}  // namespace linklab
