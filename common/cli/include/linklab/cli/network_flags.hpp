#pragma once

#include "linklab/cli/flags.hpp"
#include "linklab/net/client.hpp"
#include "linklab/net/server.hpp"

namespace linklab {

// The flags of each end of the link, and what they ask for. The readers throw UsageError.

FlagGroup connect_flags();
ClientOptions client_options(const Arguments& arguments);

FlagGroup listen_flags();
ServerOptions server_options(const Arguments& arguments);

// --web [HOST:PORT], for linklab-tx and linklab-rx.
FlagGroup window_flags(std::string default_address);

}  // namespace linklab
