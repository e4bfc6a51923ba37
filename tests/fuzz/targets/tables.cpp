// A spec on the first line, and after it the table that the spec names.
#include <fmt/format.h>

#include "common.hpp"
#include "linklab/analysis/analysis.hpp"

namespace linklab::fuzz {
namespace {

void use_table(std::string_view input) {
  const std::string spec(take_line(input));
  const bool is_corrector = spec.starts_with("linear") || spec.starts_with("ldpc");
  LinkOptions options = link_options({{spec.starts_with("mbnb") ? "line-code"
                                       : is_corrector           ? "edc"
                                                                : "modulation",
                                       spec}});
  for (const std::string& path : paths_named_by(options)) options.files[path] = input;
  const Link link(options);
  send_if_affordable(link, {.seed = 1}, "Hi~}");
  send_if_affordable(link, {.noise = {NoiseLevel::ebn0_db, 3}, .seed = 1}, "Hi~}");
  if (!link.line_code() || link.line_code()->table().states() << link.line_code()->table().word_bits() > 32) return;
  const Spectrum spectrum(*link.line_code(), 0.5);
  require(spectrum.density(0.3) > -1e-9 && spectrum.power() <= 9 + 1e-9, "a spectrum is one of real power");
  require(!code_states(*link.line_code(), 0.5).states.empty(), "a code has a state");
  longest_run(*link.line_code());
}

std::vector<std::string> table_seeds() {
  using namespace std::string_literals;
  std::vector<std::string> seeds = {
      "ldpc:alist=t:decoder=sum-product\n# No data first\r\n4 3\r\n2 4\r\n2,2,2,2\r\n2 2 4\r\n1 3\r\n1 3\r\n2 3\r\n2 "
      "3\r\n",
      "mbnb:table=t:chips=2\nsep=;\r\nMy code\r\n\"Bits\";Word;Word Plus\r\n0;1;\r\n1;11;0\r\n",
      "mbnb:table=t\n\xFF\xFE"
      "b\0i\0t\0s\0,\0w\0o\0r\0d\0\n\0"
      "0\0,\0"
      "0\0"
      "1\0\n\0"
      "1\0,\0"
      "1\0"
      "0\0"s};
  for (const SchemeInfo* scheme : builtin_registry().schemes()) {
    const auto file = std::ranges::find(scheme->parameters, Parameter::file, &Parameter::type);
    for (const auto& [path, contents] : scheme->example_files)
      seeds.push_back(fmt::format("{}:{}={}\n{}", scheme->name, file->name, path, contents));
  }
  return seeds;
}

}  // namespace

Target tables_target() { return {"tables", use_table, table_seeds}; }

}  // namespace linklab::fuzz
