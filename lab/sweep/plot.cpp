#include "linklab/cli/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <iostream>

#include "commands.hpp"
#include "linklab/cli/caller.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/files/text_file.hpp"
#include "linklab/process/log.hpp"
#include "linklab/report/curves.hpp"
#include "linklab/report/json.hpp"
#include "linklab/report/needed_ebn0.hpp"
#include "linklab/text/numbers.hpp"
#include "linklab/text/text.hpp"
#include "saved_results.hpp"

namespace linklab {
namespace {

std::vector<Record> read_saved_results(std::span<const std::string_view> paths) {
  std::vector<Record> records;
  for (const std::string_view view : paths) {
    const std::string path(view);
    std::vector<Record> more = read_results(path, read_text_file(path, max_results_bytes));
    drop_inexact_theory(path, more);
    if (more.empty()) throw UsageError(fmt::format("{} has a header, but no results.", printable(path)));
    // No upper bound is 0, unless a spreadsheet saved only the digits that it showed.
    if (const auto lost = std::ranges::count(more, 0.0, &Record::ber_high); lost > 0) {
      log_warning(
          fmt::format("{}: {} points have rates that were rounded to 0, so they may be missing or lack their "
                      "bars. Save the columns in scientific format.",
                      printable(path), lost));
    }
    records.insert(records.end(), more.begin(), more.end());
  }
  return records;
}

// Without a flag, ber.csv gives ber.svg, and its other columns such names as ber-fer.svg.
std::string default_figure_path(std::span<const std::string_view> paths, std::string_view kind) {
  std::filesystem::path path = paths[0] == "-" ? "results" : paths[0];
  path.replace_extension();
  if (paths.size() > 1) path += "-merged";
  if (!kind.empty() && kind != "ber") path += "-" + std::string(kind);
  return path.string() + ".svg";
}

void refuse_overwriting_results(std::span<const std::string_view> paths, const std::string& flag,
                                const std::string& figure_path) {
  for (const std::string_view path : paths) {
    if (!same_file(std::string(path), figure_path)) continue;
    throw UsageError(
        fmt::format("the figure would overwrite the results in {}. Give --{} another name, such as ber.svg.",
                    in_quotes(path), flag));
  }
}

// That of --needed, or 0.
double wanted_rate(const Arguments& arguments) {
  if (!arguments.has("needed")) return 0;
  if (arguments.has("x") || arguments.has("y"))
    throw UsageError("--needed has axes of its own, so leave out --x and --y.");
  return parse_real("--needed", arguments.text("needed"), 1e-300, 0.5);
}

void write_needs(JsonWriter& json, const std::vector<NeededEbN0>& needs) {
  json.objects("needed", needs, [&](const NeededEbN0& link) {
    json.field("link", link.link).field("rate", link.rate).field("ebn0_db", link.ebn0_db);
    json.field("shannon_ebn0_db", link.shannon_ebn0_db);
  });
}

void print_needs(std::span<const NeededEbN0> needs) {
  std::cout << " rate     needs     limit  link\n";
  for (const NeededEbN0& link : needs) {
    const double limit = std::abs(link.shannon_ebn0_db) < 0.005 ? 0 : link.shannon_ebn0_db;  // not -0.00
    std::cout << fmt::format("{:5.3f}  {:>8}  {:5.2f} dB  {}\n", link.rate,
                             link.ebn0_db ? fmt::format("{:.2f} dB", *link.ebn0_db) : "-", limit, printable(link.link));
  }
  if (std::ranges::any_of(needs, [](const NeededEbN0& link) { return !link.ebn0_db; }))
    std::cout << "A dash: that curve has no point with errors on each side of the rate.\n";
}

ExitStatus plot_results(const Arguments& arguments) {
  const Caller* const caller = arguments.caller();
  if (!arguments.has("results") && (caller == nullptr || !caller->results_csv))
    throw UsageError("plot needs a file that `linklab sweep --csv` wrote, such as: linklab plot ber.csv");
  const std::vector<std::string_view> paths =
      arguments.has("results") ? split(arguments.text("results"), operand_separator) : std::vector<std::string_view>();
  const CurveOptions options{arguments.find("x").value_or(""), arguments.find("y").value_or(""),
                             arguments.find("title").value_or("")};
  std::vector<Record> records = read_saved_results(paths);
  if (caller != nullptr && caller->results_csv) append(records, read_results("the points", *caller->results_csv));
  const double ber = wanted_rate(arguments);
  const auto needs = ber > 0 ? needed_ebn0(records, ber) : std::vector<NeededEbN0>();
  const figure::Figure figure =
      ber > 0 ? needed_ebn0_figure(needs, ber, options.title) : curves_figure(records, options);

  const std::string flag = arguments.has("output") ? "output" : "plot";
  Settings files;
  // A caller takes the figure itself, so it gets a file only by naming one.
  if (arguments.has(flag) || caller == nullptr) {
    files[flag] =
        arguments.has(flag) ? arguments.text(flag) : default_figure_path(paths, ber > 0 ? "needed" : options.y);
    refuse_overwriting_results(paths, flag, files[flag]);
  }
  if (const auto config = arguments.find("config")) files.emplace("config", *config);
  PlotFile(Arguments(files), flag).write(figure);
  if (arguments.caller() != nullptr) arguments.caller()->figure = figure;
  const std::optional<std::string> path = files.contains(flag) ? std::optional(files.at(flag)) : std::nullopt;

  if (arguments.is_on("json")) {
    JsonWriter json(json_stream(arguments));
    json.begin_object().field("plot", path).field("points", std::uint64_t{records.size()});
    if (ber > 0) write_needs(json, needs);
    json.end_object();
  } else {
    if (ber > 0) print_needs(needs);
    std::cout << fmt::format("Drew {} point{} in {}\n", records.size(), records.size() == 1 ? "" : "s",
                             printable(path.value_or("")));
  }
  return ExitStatus::done;
}

}  // namespace

Command plot_command() {
  return {
      .name = "plot",
      .summary = "Draws the CSV files that `linklab sweep` saved, in one figure. By default ber.csv gives ber.svg.",
      .operand = "results",
      .many_operands = true,
      .groups = {FlagGroup{"Curves",
                           {{"x", "COLUMN", "The column along the bottom. By default, the one that was swept."},
                            {"y", "COLUMN",
                             "The column up the side, such as fer, goodput or throughput. By default ber or, with ARQ, "
                             "utilisation."},
                            {"needed", "BER",
                             "In place of the curves: the Eb/N0 at which each link reaches this bit error rate, "
                             "against its rate, under Shannon's limit."},
                            {"title", "TEXT", "The figure's title."}}},
                 FlagGroup{"File", {plot_flag(), file_flag("output", "The same as --plot.")}, true}},
      .examples = {{"Merge two sweeps:", "linklab plot ber.csv more.csv --plot both.pdf"},
                   {"Which frame size delivers most?", "linklab plot sizes.csv --x max_payload --y goodput"}},
      .run = plot_results,
  };
}

}  // namespace linklab
