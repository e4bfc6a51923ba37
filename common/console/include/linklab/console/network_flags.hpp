#pragma once

#include "linklab/console/flags.hpp"
#include "linklab/net/client.hpp"
#include "linklab/net/server.hpp"

namespace linklab {

// The flags of each end of the link, and what they ask for. The readers throw UsageError.

FlagGroup connect_flags();
ClientOptions client_options(const Arguments& arguments);

FlagGroup listen_flags();
ServerOptions server_options(const Arguments& arguments);

}  // namespace linklab
