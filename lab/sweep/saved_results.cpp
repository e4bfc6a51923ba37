#include "saved_results.hpp"

#include <fmt/format.h>

#include <map>

#include "linklab/core/errors.hpp"
#include "linklab/link/theory.hpp"
#include "linklab/process/log.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

bool may_have_exact_theory(const Record& record) {
  try {
    ChannelOptions channel = parse_channel_options(record.channel);
    channel.flip_rate = record.flip_rate;
    return exact_error_rate(Link(parse_link_options(record.link)), channel, record.sigma).has_value();
  } catch (const UsageError&) {
    return true;  // its tables or its schemes are not at hand
  }
}

}  // namespace

void drop_inexact_theory(const std::string& path, std::span<Record> records) {
  std::map<std::pair<Settings, Settings>, bool> verdicts;  // one serves every noise level
  std::size_t dropped = 0;
  for (Record& record : records) {
    if (!record.ber_theory || record.sigma == 0) continue;
    const auto [verdict, is_new] = verdicts.try_emplace({record.link, record.channel});
    if (is_new) verdict->second = may_have_exact_theory(record);
    if (verdict->second) continue;
    record.ber_theory.reset();
    ++dropped;
  }
  if (dropped > 0) {
    log_warning(fmt::format("{}: the ber_theory of {} point{} is left out, since it is not exact for that link.",
                            printable(path), dropped, dropped == 1 ? "" : "s"));
  }
}

}  // namespace linklab
