// Uses every name that docs/library.md promised in this release. It is compiled against the installed headers.
#include <linklab/analysis.hpp>
#include <linklab/link.hpp>
#include <linklab/sweep.hpp>

using namespace linklab;

namespace {

template <class... Values>
void use(const Values&... /*values*/) {}

class Copying final : public BlockStage<Soft> {
 public:
  Copying() : BlockStage(1) {}

 private:
  void run(std::span<const Soft> values, std::vector<Soft>& out, Marks& marks) override {
    out.insert(out.end(), values.begin(), values.end());
    marks.add({Mark::violation, range_at(consumed(), 1), range_at(produced(), 1), 1});
  }
  void end(std::span<const Soft> /*rest*/, std::vector<Soft>& /*out*/, Marks& /*marks*/) override {}
};

struct OwnDecoder final : LineCode {
  using LineCode::LineCode;
  [[nodiscard]] std::unique_ptr<Decoder> decoder() const override { return std::make_unique<Copying>(); }
};

}  // namespace

void use_link() {
  const LinkOptions options{.framing = "hdlc",
                            .edc = "crc32",
                            .check_position = Position::inside,
                            .corrector_position = Position::outside,
                            .scrambler = "none",
                            .line_code = "ami",
                            .modulation = "ask",
                            .samples_per_symbol = 8,
                            .symbol_rate = 1,
                            .max_payload = 1,
                            .frames_per_burst = 1,
                            .timing = Timing::ideal,
                            .files = {{"name", "contents"}}};
  const ChannelOptions channel{.noise = {NoiseLevel::snr_db, 1},
                               .noise_mean = 0,
                               .invert = false,
                               .flip_rate = 0,
                               .flips = {1},
                               .flip_chips = {},
                               .drop_chips = {},
                               .seed = 1,
                               .gain = 1,
                               .bandwidth = 0,
                               .ac_coupling = 0,
                               .delay = 0,
                               .clock_ppm = 0,
                               .jitter = 0,
                               .burst_rate = 0,
                               .burst_length = 1,
                               .burst_flip_rate = 0};
  use(parse_link_options(to_settings(options), LinkOptions::bare()), parse_channel_options(Settings{{"sigma", "1"}}));
  const Link link(options, builtin_registry());
  const Bits bits = to_bits(Bytes{1});
  use(link.options(), to_bits("text"), to_bit_string(bits), to_hex(to_bytes(bits)), UsageError("why").what());
  const Report report = transmit(link, channel, bits);
  use(report.payload->size(), report.eb, report.sigma, report.ebn0_db, report.snr_db, report.seed, *report.ber_theory);
  const Tally& tally = report.tally;
  use(tally.frames_sent, tally.frames_ok, tally.frames_corrected, tally.frames_undetected, tally.frames_rejected,
      tally.frames_lost(), tally.bits, tally.bit_errors, tally.raw_bits, tally.raw_bit_errors, tally.violations,
      tally.samples, tally.intact());
}

void use_line_codes(Registry& registry) {
  const auto step = [](CodeRule::State state, unsigned word) { return CodeRule::Step{chip_text({word}), state}; };
  const CodeRule rule{.alphabet = Alphabet::unipolar, .word_bits = 1, .start = 0, .step = step, .rules = {"a rule"}};
  registry.add(LineCodeScheme{.name = "own",
                              .aliases = {"mine"},
                              .summary = "",
                              .parameters = {flag_parameter("a", false, ""), whole_parameter("b", "1", 0, 2, ""),
                                             real_parameter("c", 0, 0, 1, ""), choice_parameter("d", "x", {"x"}, "")},
                              .examples = {{.spec = "own", .bits = "1", .result = "+"}},
                              .make = [rule](const Args& args) {
                                use(args.whole("b"), args.real("c"), args.text("d"));
                                return args.flag("a") ? line_code_from(rule) : std::make_unique<OwnDecoder>(rule);
                              }});
  const Chosen<LineCode> code = registry.make_line_code("own");
  Bits chips;
  Marks marks;
  code->encoder()->push(Bits{1}, chips, marks);
  code->encoder()->finish(chips, marks);
  use(code.spec, to_levels(chips, code->alphabet()), code->decoder(), marks.all(), registry.schemes().front()->name);
}

void use_sweep(const Registry& registry) {
  const Grid grid(
      {{"ebn0", "0:1:2"}}, 1, [](const std::string& path) { return path; }, registry);
  const Record record = grid.record(grid.size() - 1, run_point(grid.simulation(0), grid.rule(), Workers{.threads = 2}));
  use(record.link, record.ebn0_db, record.sigma, record.bits, record.bit_errors, record.ber, record.ber_low,
      record.ber_high, record.ber_theory, record.fer, read_results("name", csv_header() + csv_row(record)));
  const PointResult result = run_point(PointSimulation({}, {.seed = 1}, Engine::rare, registry),
                                       StopRule{.max_errors = 1, .max_bits = 1, .max_seconds = 1, .precision = 1});
  use(result.tally, result.ber, result.ber_low, result.ber_high, result.ber_theory, result.fer, result.goodput);
}

void use_analysis(const Link& link) {
  const CodeAnalysis found = analyze(*link.line_code(), 0.5, {0.5});
  use(found.rate, found.diagram.states[0].label, found.diagram.transitions[0].probability, found.run->chips,
      found.changes_per_bit, found.bandwidth, found.mean_level, found.power, found.errors.detection,
      found.errors.multiplication, found.polarity_proof, found.psd[0].density, found.lines[0].power);
  const Spectrum spectrum(*link.line_code(), 0.5);
  use(spectrum.density(1), spectrum.lines(1), spectrum.power(), spectrum.bandwidth(0.9),
      measure_spectrum(std::vector<float>(8), 1, 4));
}
