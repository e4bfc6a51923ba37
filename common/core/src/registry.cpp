#include "linklab/core/registry.hpp"

#include <fmt/format.h>

#include <array>
#include <variant>

#include "linklab/core/errors.hpp"
#include "linklab/core/text.hpp"

namespace linklab {
namespace {

template <class Product>
using Maker = std::function<std::unique_ptr<Product>(const Args&)>;

// In the order of SchemeKind.
using AnyMaker = std::variant<Maker<Framing>, Maker<Detector>, Maker<Corrector>, Maker<Scrambler>, Maker<LineCode>,
                              Maker<Modulation>>;

template <class Product>
SchemeKind kind_of() {
  return static_cast<SchemeKind>(AnyMaker(Maker<Product>{}).index());
}

bool answers_to(const SchemeInfo& scheme, const std::string& lower_name) {
  const auto matches = [&](const std::string& name) { return lower_case(name) == lower_name; };
  return matches(scheme.name) || std::ranges::any_of(scheme.aliases, matches);
}

}  // namespace

struct Registry::Entry {
  SchemeInfo info;
  AnyMaker make;
};

std::string_view kind_name(SchemeKind kind) {
  constexpr std::array names = {"framing", "detector", "corrector", "scrambler", "line-code", "modulation"};
  return names.at(static_cast<std::size_t>(kind));
}

std::string_view kind_option(SchemeKind kind) {
  return kind == SchemeKind::detector || kind == SchemeKind::corrector ? "edc" : kind_name(kind);
}

template <class Product>
void Registry::add(Scheme<Product> scheme) {
  SchemeInfo info{kind_of<Product>(),        std::move(scheme.name),       std::move(scheme.aliases),
                  std::move(scheme.summary), std::move(scheme.parameters), std::move(scheme.examples)};
  const std::string name = lower_case(info.name);
  for (const auto& other : entries_) {
    if (kind_option(other->info.kind) == kind_option(info.kind) && answers_to(other->info, name)) {
      throw UsageError(fmt::format("there is already a {} named {}", kind_name(other->info.kind), in_quotes(name)));
    }
  }
  const auto place = std::ranges::find_if(entries_, [&](const auto& other) { return other->info.kind > info.kind; });
  entries_.insert(place, std::make_shared<Entry>(Entry{std::move(info), std::move(scheme.make)}));
}

template <class Product>
Chosen<Product> Registry::make(std::string_view spec, const Surroundings& surroundings) const {
  const Entry& found = entry(kind_option(kind_of<Product>()), spec);
  const auto* maker = std::get_if<Maker<Product>>(&found.make);
  if (maker == nullptr) {
    throw UsageError(fmt::format("{} is a {}, not a {}", found.info.name, kind_name(found.info.kind),
                                 kind_name(kind_of<Product>())));
  }
  const Args args(found.info.name, found.info.parameters, spec.substr(std::min(spec.find(':'), spec.size())),
                  surroundings);
  return {args.spec(), (*maker)(args)};
}

std::vector<const SchemeInfo*> Registry::schemes() const {
  std::vector<const SchemeInfo*> all;
  all.reserve(entries_.size());
  for (const auto& known : entries_) all.push_back(&known->info);
  return all;
}

const SchemeInfo& Registry::find(std::string_view option, std::string_view spec) const {
  return entry(option, spec).info;
}

const Registry::Entry& Registry::entry(std::string_view option, std::string_view spec) const {
  const std::string_view written = trimmed(spec.substr(0, spec.find(':')));
  const std::string name = lower_case(written);
  for (const auto& known : entries_) {
    if (kind_option(known->info.kind) == option && answers_to(known->info, name)) return *known;
  }

  std::vector<std::string> names = {"none"};
  std::vector<std::string> aliases;
  std::string hint;
  for (const SchemeInfo* scheme : schemes()) {
    if (kind_option(scheme->kind) == option) {
      if (scheme->name != "none") names.push_back(scheme->name);
      append(aliases, scheme->aliases);
    } else if (answers_to(*scheme, name)) {
      hint = fmt::format("It belongs to --{}. ", kind_option(scheme->kind));
    }
  }
  aliases.insert(aliases.begin(), names.begin(), names.end());
  if (const auto guess = nearest(name, aliases); guess && hint.empty()) hint = "Did you mean '" + *guess + "'? ";
  throw UsageError(fmt::format("--{}: unknown scheme {}. {}Choose from: {}.", option, in_quotes(written), hint,
                               fmt::join(names, ", ")));
}

template void Registry::add(FramingScheme);
template void Registry::add(DetectorScheme);
template void Registry::add(CorrectorScheme);
template void Registry::add(ScramblerScheme);
template void Registry::add(LineCodeScheme);
template void Registry::add(ModulationScheme);
template Chosen<Framing> Registry::make(std::string_view, const Surroundings&) const;
template Chosen<Detector> Registry::make(std::string_view, const Surroundings&) const;
template Chosen<Corrector> Registry::make(std::string_view, const Surroundings&) const;
template Chosen<Scrambler> Registry::make(std::string_view, const Surroundings&) const;
template Chosen<LineCode> Registry::make(std::string_view, const Surroundings&) const;
template Chosen<Modulation> Registry::make(std::string_view, const Surroundings&) const;

}  // namespace linklab
