#include "linklab/input/link_files.hpp"

#include "linklab/core/errors.hpp"
#include "linklab/files/text_file.hpp"
#include "linklab/input/line_code_list.hpp"
#include "linklab/link/limits.hpp"
#include "linklab/link/link.hpp"

namespace linklab {

LinkOptions with_files_loaded(LinkOptions options) {
  for (const std::string& path : paths_named_by(options)) {
    if (!options.files.contains(path)) options.files.emplace(path, read_text_file(path, limits::file_bytes));
  }
  return options;
}

LinkOptions load_link_options(const Arguments& arguments, LinkOptions defaults) {
  LinkOptions options = parse_link_options(arguments.link_settings(), std::move(defaults));
  if (lists_line_codes(options.line_code)) {
    throw UsageError(
        "--line-code takes one code here, or two in series, as in 4b5b+mlt3. `linklab encode` and `linklab analyze` "
        "compare several.");
  }
  return with_files_loaded(std::move(options));
}

std::string with_paths_from(std::string_view folder, std::string_view option, std::string_view value) {
  std::string moved;
  const char* copied = value.data();
  for (const std::string_view path : builtin_registry().paths_in(option, value)) {
    if (path.starts_with('/') || path == "-") continue;
    moved.append(copied, path.data()).append(folder);
    copied = path.data();
  }
  return moved.append(copied, value.data() + value.size());
}

}  // namespace linklab
