#include "linklab/console/report_view.hpp"

#include <fmt/core.h>

#include "linklab/console/view/page.hpp"
#include "words.hpp"

namespace linklab {
namespace view {
namespace {

Line frame_counts(const Tally& tally) {
  Line line(fmt::format("{} sent, {} ok", grouped(tally.frames_sent), grouped(tally.frames_ok)));
  if (tally.frames_corrected > 0) line.add(fmt::format(" ({} corrected)", grouped(tally.frames_corrected)));
  const auto add = [&](std::uint64_t count, std::string_view what, Ink ink) {
    if (count > 0) line.add(", ").add(fmt::format("{} {}", grouped(count), what), ink);
  };
  add(tally.frames_lost(), "lost", Ink::bad);
  add(tally.frames_rejected, "rejected", Ink::plain);
  add(tally.frames_undetected, "undetected", Ink::warning);
  return line;
}

std::string error_count(std::uint64_t errors, std::uint64_t bits) {
  std::string count = fmt::format("{} wrong of {}", grouped(errors), grouped(bits));
  if (errors == 0) return count;
  return fmt::format("{} (BER {:.3g})", count, static_cast<double>(errors) / static_cast<double>(bits));
}

std::string expectation(double rate, std::uint64_t bits) {
  if (rate == 0) return "BER below 1e-300: the correlators average this noise away";
  return fmt::format("BER {:.3g}, so {:.3g} wrong bits are expected", rate, rate * static_cast<double>(bits));
}

}  // namespace
}  // namespace view

std::string render_report(const Report& report, const Terminal& terminal) {
  using view::Ink;
  using view::Line;
  view::Page page(terminal);
  const Tally& tally = report.tally;
  page.title("Report", tally.intact() ? Line("✓ intact", Ink::good) : Line("✗ damaged", Ink::bad));
  page.item({"frames  ", Ink::faint}, view::frame_counts(tally));
  page.item({"bits    ", Ink::faint}, {view::error_count(tally.bit_errors, tally.bits)});
  if (tally.raw_bits > tally.bits) {
    page.item({"coded   ", Ink::faint},
              {view::error_count(tally.raw_bit_errors, tally.raw_bits) + ", before correction"});
  }
  if (tally.violations > 0)
    page.item({"chips   ", Ink::faint}, {view::counted(tally.violations, "violation") + " of the line code"});
  page.item({"noise   ", Ink::faint}, {fmt::format("{}; seed {}", view::noise_words(report), report.seed)});
  if (report.ber_theory && (report.sigma > 0 || *report.ber_theory > 0)) {
    page.item({"theory  ", Ink::faint}, {view::expectation(*report.ber_theory, tally.bits)});
  }
  return page.str();
}

}  // namespace linklab
