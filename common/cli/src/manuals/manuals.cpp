#include "manuals.hpp"

#include <filesystem>

#include "linklab/files/output_file.hpp"

namespace linklab {
namespace {

void write_manual(const std::filesystem::path& path, const std::string& text) {
  std::error_code reported_below;
  std::filesystem::create_directories(path.parent_path(), reported_below);
  OutputFile file(path);
  file.write(bytes_of_text(text));
  file.commit();
}

}  // namespace

void write_manuals(const Program& program, const std::string& folder) {
  const std::filesystem::path share = folder, pages = share / "man/man1";
  write_manual(share / "bash-completion/completions" / program.name, bash_completion(program));
  write_manual(share / "zsh/site-functions" / ('_' + program.name), zsh_completion(program));
  write_manual(share / "fish/vendor_completions.d" / (program.name + ".fish"), fish_completion(program));
  for (const Command& command : program.commands) {
    const std::string name = program.has_commands() ? program.name + '-' + command.name : program.name;
    write_manual(pages / (name + ".1"), command_man_page(program, command));
  }
  if (program.has_commands()) write_manual(pages / (program.name + ".1"), overview_man_page(program));
}

}  // namespace linklab
