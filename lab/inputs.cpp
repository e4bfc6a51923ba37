#include "inputs.hpp"

#include "linklab/console/link_files.hpp"
#include "linklab/console/terminal.hpp"
#include "linklab/core/errors.hpp"

namespace linklab {

LinkOptions single_burst_options(const Arguments& arguments) {
  LinkOptions options = load_link_options(arguments, LinkOptions::bare());
  options.single_burst = true;
  return options;
}

Flag layers_flag() { return {"layers", "", "Show the layer view even where standard output is not a terminal."}; }

bool wants_layers(const Arguments& arguments) {
  return !arguments.is_on("quiet") && (arguments.is_on("layers") || Terminal::standard_output().interactive);
}

MessageSource required_message(const Arguments& arguments, const Link& link) {
  auto source = MessageSource::named_by(arguments, link);
  if (!source) throw UsageError("no message. Give some text, or --hex, --bits or --file (- is standard input).");
  return std::move(*source);
}

}  // namespace linklab
