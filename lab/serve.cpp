#include "commands.hpp"
#include "linklab/workbench/workbench.hpp"

namespace linklab {
namespace {

ExitStatus serve_workbench(const Arguments& arguments) {
  Workbench(parse_listen_address("--listen", arguments.text("listen")), arguments).serve_until_stopped();
  return ExitStatus::done;
}

}  // namespace

Command serve_command() {
  FlagGroup message = message_flags();
  std::erase_if(message.flags, [](const Flag& flag) { return flag.name == "file"; });
  return {
      .name = "serve",
      .summary =
          "Serves the workbench: a web page with both ends side by side, the labs, the working, practice and captures. "
          "The message, link and channel options are what the page begins with.",
      .groups = {{"Server",
                  {{"listen",
                    "[HOST:PORT]",
                    "Where to serve. Port 0 picks a free one.",
                    "127.0.0.1:7113",
                    {},
                    Flag::optional_value}}},
                 message,
                 link_flags(),
                 channel_flags()},
      .examples = {{"Explore the link in a browser:", "linklab serve"},
                   {"Prepare a lecture's first page:", "linklab serve --line-code hdb3 --modulation none --text Hi"}},
      .run = serve_workbench,
  };
}

}  // namespace linklab
