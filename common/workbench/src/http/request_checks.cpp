#include "request_checks.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "linklab/text/numbers.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

// Any port will do, since Docker or a tunnel may forward another one. It is the name that a foreign site controls.
bool is_own_host(std::string_view host, std::span<const std::string> own_names) {
  const std::size_t last = host.find_last_not_of("0123456789");
  const std::string name = lower_case(last < host.size() && host[last] == ':' ? host.substr(0, last) : host);
  return name == "localhost" || name == "127.0.0.1" || name == "[::1]" ||
         std::ranges::find(own_names, name) != own_names.end();
}

std::string form_decoded(std::string_view text) {
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '%') {
      plain += text[at] == '+' ? ' ' : text[at];
      continue;
    }
    const std::string_view digits = text.substr(at + 1, 2);
    const auto byte = digits.size() == 2 ? plain_digits(digits, 16) : std::nullopt;
    if (!byte) throw UsageError("the request is not form-encoded: each % must have two hex digits after it");
    plain += static_cast<char>(*byte);
    at += 2;
  }
  return plain;
}

}  // namespace

std::optional<Response> refuse_foreign(const Provenance& from, std::string_view path,
                                       std::span<const std::string> own_names) {
  if (!is_own_host(from.host, own_names)) {
    return error_response(403,
                          fmt::format("the Host {} is not this server's. Use localhost, or the server's IP address.",
                                      in_quotes(from.host)));
  }
  const bool other_origin = !from.origin.empty() && lower_case(from.origin) != "http://" + lower_case(from.host);
  // Another site may link to the page. An image or a script that it loads sends no Origin, but does send this.
  const bool other_site = path != "/" && from.fetch_site.ends_with("-site");
  if (other_origin || other_site) return error_response(403, "requests from another Origin are refused");
  return std::nullopt;
}

void read_form(std::string_view form, Settings& params) {
  for (const std::string_view pair : split(form, '&')) {
    if (pair.empty()) continue;
    const std::size_t equals = std::min(pair.find('='), pair.size());
    params[form_decoded(pair.substr(0, equals))] = form_decoded(pair.substr(std::min(equals + 1, pair.size())));
  }
}

}  // namespace linklab
