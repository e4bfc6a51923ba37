#pragma once

#include "linklab/cli/program.hpp"

namespace linklab {

// linklab-tx, without its window and its tunnel.
Command send_command();
ExitStatus transmit_all(const Arguments& arguments);  // what it runs

}  // namespace linklab
