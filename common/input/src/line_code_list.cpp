#include "linklab/input/line_code_list.hpp"

#include "linklab/core/errors.hpp"
#include "linklab/input/link_files.hpp"
#include "linklab/link/link.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

std::vector<std::string_view> listed_specs(std::string_view specs) {
  std::vector<std::string_view> listed;
  for (const std::string_view spec : builtin_registry().split_specs("line-code", specs, ',')) {
    if (lower_case(trimmed(spec)) != "all") {
      listed.push_back(trimmed(spec));
      continue;
    }
    for (const SchemeInfo* scheme : builtin_registry().schemes()) {
      if (scheme->kind == SchemeKind::line_code && !scheme->needs_file()) listed.emplace_back(scheme->name);
    }
  }
  return listed;
}

}  // namespace

bool lists_line_codes(std::string_view specs) { return listed_specs(specs).size() > 1; }

LineCodeList load_line_codes(std::string_view specs) {
  return make_line_codes(specs, with_files_loaded({.line_code = std::string(specs)}).files);
}

LineCodeList make_line_codes(std::string_view specs, Files files) {
  LineCodeList list{.codes = {}, .files = std::move(files)};
  for (const std::string_view spec : listed_specs(specs)) {
    if (spec.empty() || lower_case(spec) == "none") {
      throw UsageError("--line-code must name a line code, several with commas between them, or all; not " +
                       in_quotes(specs) + ". `linklab list line-code` shows them.");
    }
    list.codes.push_back(builtin_registry().make_line_code(spec, {.files = &list.files}));
  }
  return list;
}

}  // namespace linklab
