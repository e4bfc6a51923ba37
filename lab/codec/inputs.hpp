#pragma once

#include <functional>

#include "linklab/input/arguments.hpp"
#include "linklab/input/message.hpp"
#include "linklab/link/link.hpp"
#include "linklab/terminal/page.hpp"

namespace linklab {

// The link of `encode` and `decode`: only the stages that are named, and the whole message as one burst.
LinkOptions single_burst_options(const Arguments& arguments);

// These two show their layers on a terminal, and elsewhere only on request, since scripts read what they print.
bool wants_layers(const Arguments& arguments);

// The layers, fitted so that the lines of `result` have room beneath them.
std::string layers_above(std::string_view result, const Arguments& arguments,
                         const std::function<void(view::Page&)>& show);

// Throws UsageError if none was given.
MessageSource required_message(const Arguments& arguments, const Link& link);

}  // namespace linklab
