#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "http.hpp"

namespace linklab {

// What a request's headers say of where it comes from. One that is missing is empty.
struct Provenance {
  std::string_view host, origin, fetch_site;
};

// Status 403, unless the request is addressed to this machine and comes from the workbench's own page or from no page.
// `own_names` are the server's names beside the loopback ones, with IPv6 in brackets.
std::optional<Response> refuse_foreign(const Provenance& from, std::string_view path,
                                       std::span<const std::string> own_names);

// Adds the pairs of a query or a form-encoded body. Throws UsageError.
void read_form(std::string_view form, Settings& params);

}  // namespace linklab
