#include "iterations.hpp"

#include <fmt/ranges.h>

#include "linklab/report/words.hpp"

namespace linklab {
namespace {

constexpr std::size_t charted_codewords = 32, listed_iterations = 12;

std::string progress_words(std::span<const std::uint64_t> wrong_bits) {
  const bool is_long = wrong_bits.size() > listed_iterations + 1;
  return fmt::format("{}{}", fmt::join(is_long ? wrong_bits.first(listed_iterations - 1) : wrong_bits, " → "),
                     is_long ? fmt::format(" → … → {}", wrong_bits.back()) : "");
}

}  // namespace

std::vector<figure::Chart> iteration_charts(const Scene& scene) {
  std::vector<figure::Chart> charts;
  for (const CorrectorAudit& audit : scene.audits) {
    const auto words = audit.progress(charted_codewords);
    if (words.empty()) continue;
    figure::Chart chart{.title = "Wrong bits by iteration", .x = {.label = "Iteration"}, .y = {.label = "Wrong bits"}};
    if (!charts.empty()) chart.title += fmt::format(" ({})", charts.size() + 1);
    double most = 0;
    for (const CorrectorAudit::Progress& word : words) {
      figure::Series line{"", figure::Series::line};
      for (const std::uint64_t wrong : word.wrong_bits) {
        line.points.push_back({static_cast<double>(line.points.size()), static_cast<double>(wrong)});
        most = std::max(most, line.points.back().y);
      }
      chart.series.push_back(line);
      line.kind = figure::Series::markers;
      chart.series.push_back(line);
    }
    const auto& slowest = *std::ranges::max_element(words, {}, [](const auto& word) { return word.wrong_bits.size(); });
    chart.note = fmt::format("{}: a line for each of {} that needed work. The slowest, {}: {}.", audit.codewords().name,
                             counted(words.size(), "codeword"), span_words("bit", slowest.codeword),
                             progress_words(slowest.wrong_bits));
    // Both axes are long enough for their ticks to fall on whole numbers.
    const double length = std::max(static_cast<double>(slowest.wrong_bits.size() - 1), 10.0),
                 height = std::max(most, 5.0);
    chart.x.min = -0.02 * length;
    chart.x.max = 1.02 * length;
    chart.y.min = -0.05 * height;
    chart.y.max = 1.08 * height;
    charts.push_back(std::move(chart));
  }
  return charts;
}

}  // namespace linklab
