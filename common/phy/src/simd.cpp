#include "linklab/phy/simd.hpp"

#include <cstdlib>
#include <mutex>

#include "linklab/core/errors.hpp"
#include "linklab/core/simd_targets.hpp"
#include "linklab/text/text.hpp"

namespace linklab::simd {
namespace {

std::vector<std::int64_t> usable_targets() { return hwy::SupportedAndGeneratedTargets(); }

std::string name_of(std::int64_t target) {
  if (target == HWY_SCALAR || target == HWY_EMU128) return "scalar";
  return target == HWY_AVX3 ? "avx512" : lower_case(hwy::TargetName(target));
}

const std::vector<std::int64_t>& processor_targets() {
  static const auto targets = usable_targets();
  return targets;
}

void select(const std::string& name) {
  for (const std::int64_t target : processor_targets()) {
    if (name_of(target) != name) continue;
    hwy::SetSupportedTargetsForTest(target);
    return;
  }
  throw UsageError("LINKLAB_SIMD: this processor has no " + in_quotes(name) + ". " + suggest(name, available()));
}

void obey_environment() {
  static std::once_flag once;
  std::call_once(once, [] {
    const char* wanted = std::getenv("LINKLAB_SIMD");
    select(wanted == nullptr || *wanted == 0 ? available().front() : lower_case(wanted));
  });
}

}  // namespace

std::string current() {
  obey_environment();
  return name_of(usable_targets().front());
}

std::vector<std::string> available() {
  std::vector<std::string> names;
  for (const std::int64_t target : processor_targets()) names.push_back(name_of(target));
  return names;
}

void use(const std::string& name) {
  obey_environment();
  select(name);
}

}  // namespace linklab::simd
