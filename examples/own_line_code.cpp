// A line code of your own, which then gets the link, the sweep and the analysis.
// Dicode sends + when the data rises, - when it falls, and 0 while it stays.
#include <iostream>
#include <linklab/analysis.hpp>
#include <linklab/link.hpp>
#include <linklab/sweep.hpp>

namespace linklab {

void add_dicode(Registry& registry) {
  // The state is the last bit. The encoder, the decoder and the state diagram all follow from this step.
  const auto step = [](CodeRule::State last, int bit) -> CodeRule::Step { return {chip_text({bit - last}), bit}; };
  const CodeRule rule{.alphabet = Alphabet::ternary, .step = step, .rules = {"pulses alternate in sign"}};
  registry.add(LineCodeScheme{
      .name = "dicode",
      .summary = "+ where the data rises, - where it falls, and 0 elsewhere.",
      .examples = {{.spec = "dicode", .bits = "01101", .result = "0+0-+"}},
      .make = [rule](const Args&) { return line_code_from(rule); },
  });
}

}  // namespace linklab

int main() {
  using namespace linklab;
  Registry registry = builtin_registry();
  add_dicode(registry);

  const Link link({.line_code = "dicode", .modulation = "none"}, registry);
  const Report report = transmit(link, {.noise = {NoiseLevel::ebn0_db, 16}, .seed = 1}, to_bits("Hello"));
  std::cout << "link: " << (report.tally.intact() ? "intact" : "damaged") << '\n';

  const Grid grid({{"line-code", "dicode,ami"}, {"ebn0", "6,9"}}, /*default_seed=*/1, /*load=*/{}, registry);
  for (std::size_t point = 0; point < grid.size(); ++point) {
    const Record record = grid.record(point, run_point(grid.simulation(point), grid.rule()));
    std::cout << "sweep: " << record.link.at("line-code") << " at " << record.ebn0_db.value_or(0) << " dB: BER "
              << record.ber << '\n';
  }

  const CodeAnalysis analysis = analyze(*link.line_code(), /*p1=*/0.5, /*frequencies=*/{0.5});
  std::cout << "analysis: " << analysis.diagram.states.size() << " states, power " << analysis.power << ", density "
            << analysis.psd.front().density << " at half the bit rate\n";
}
