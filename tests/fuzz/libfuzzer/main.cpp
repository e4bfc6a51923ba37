// libFuzzer's entry points, for scripts/fuzz. LINKLAB_FUZZ names the target; without it, the targets are listed.
// With LINKLAB_FUZZ_PREPARE=FOLDER it writes the target's seeds into FOLDER/corpus, and FOLDER/dictionary.
#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "fuzz/target.hpp"

namespace {

using linklab::fuzz::Target;

const Target& chosen_target() {
  const auto& all = linklab::fuzz::targets();
  const char* name = std::getenv("LINKLAB_FUZZ");
  const auto found = std::ranges::find(all, std::string(name != nullptr ? name : ""), &Target::name);
  if (found != all.end()) return *found;
  for (const Target& target : all) std::cout << target.name << '\n';
  std::exit(name != nullptr ? 2 : 0);
}

void prepare(const Target& target, const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder / "corpus");
  std::size_t number = 0;
  for (const std::string& seed : target.seeds())
    std::ofstream(folder / "corpus" / ("seed-" + std::to_string(++number)), std::ios::binary) << seed;
  std::ofstream dictionary(folder / "dictionary");
  for (const std::string& word : linklab::fuzz::dictionary()) dictionary << '"' << word << "\"\n";
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): libFuzzer chooses these names
extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  const Target& target = chosen_target();
  const char* folder = std::getenv("LINKLAB_FUZZ_PREPARE");
  if (folder == nullptr) return 0;
  prepare(target, folder);
  std::exit(0);
}

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const Target& target = chosen_target();
  target.run({data, size});
  return 0;
}
// NOLINTEND(readability-identifier-naming)
