#include <fmt/format.h>

#include <algorithm>
#include <csignal>

#include "commands.hpp"
#include "linklab/cli/caller.hpp"
#include "linklab/cli/network_flags.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/files/text_file.hpp"
#include "linklab/link/channel.hpp"
#include "linklab/link/limits.hpp"
#include "linklab/process/log.hpp"
#include "linklab/process/signals.hpp"
#include "linklab/sweep/option_table.hpp"
#include "sweep_output.hpp"
#include "sweep_remote.hpp"
#include "sweep_team.hpp"

namespace linklab {
namespace {

constexpr std::uint64_t max_threads = 1024;

// A drawn seed is short, so that it is easy to type and a spreadsheet keeps all its digits.
std::uint64_t default_seed(const std::vector<Record>& saved) {
  return saved.empty() ? draw_seed() % 1'000'000'000 : saved.front().seed;
}

Settings experiment_settings(const Arguments& arguments) {
  Settings settings = overlay(arguments.link_settings(), arguments.channel_settings());
  for (const OptionSpec& option : sweep_option_table()) {
    if (const auto text = arguments.find(option.name)) settings.emplace(option.name, *text);
  }
  if (arguments.has("connect")) {
    const Engine asked = parse_engine(arguments.text("engine"));
    if (asked != Engine::automatic && asked != Engine::waveform)
      throw UsageError(
          fmt::format("--connect sends every sample, so it cannot go with --engine {}.", engine_name(asked)));
    settings["engine"] = "waveform";
  }
  return settings;
}

Grid agreed_grid(const Arguments& arguments, const Team& team, std::uint64_t seed) {
  Grid grid(experiment_settings(arguments), team.gather(seed).front(),
            [](const std::string& path) { return read_text_file(path, limits::file_bytes); });
  const std::uint64_t mine = std::hash<std::string>()(csv_row(grid.plan(0)));
  if (grid.in_time() && arguments.has("connect"))
    throw UsageError("--connect sends one way, so it cannot go with --arq or the options of its line. Leave it out.");
  if (team.gather(mine).front() != mine)
    throw UsageError("its options or tables are not those of rank 0. Every rank needs the same ones.");
  return grid;
}

// One process's part in a sweep. Only the team's leader has an output.
class SweepRun {
 public:
  SweepRun(const Arguments& arguments, const Team& team)
      : arguments_(arguments),
        team_(team),
        threads_(arguments.has("threads") ? static_cast<unsigned>(arguments.whole("threads", 1, max_threads))
                                          : team.cores()),
        file_(team.leads() ? arguments : Arguments({})),
        grid_(agreed_grid(arguments, team, default_seed(file_.saved()))) {
    if (arguments.has("connect")) remote_.emplace(client_options(arguments));
    if (team.leads()) output_.emplace(arguments, grid_, file_);
  }

  // Returns the signal by which the leader should end, or 0.
  int run() {
    if (arguments_.caller() == nullptr) catch_stop_signals();
    if (output_) std::ranges::for_each(grid_.warnings(), log_warning);
    if (output_) output_->print_heading();
    for (std::size_t point = 0; point < grid_.size(); ++point) {
      const bool saved = anyone_says(output_ && output_->has(point));
      if (!saved && (anyone_says(stop_is_wanted(arguments_)) || !simulate(point))) break;
      if (output_) output_->print(point);
    }
    return output_ ? conclude(*output_) : 0;
  }

 private:
  [[nodiscard]] bool anyone_says(bool mine) const { return std::ranges::max(team_.gather(mine ? 1 : 0)) != 0; }

  // Returns false if the point was cut short.
  bool simulate(std::size_t point) {
    Workers workers{.threads = threads_, .cluster = team_.cluster()};
    if (remote_) {
      workers.make_runner = [&](const PointSimulation& simulation) {
        return remote_->make_runner(simulation, grid_.channel_settings(point));
      };
    }
    workers.on_progress = [&](const PointResult& so_far, double share_done) {
      if (output_) output_->status().show(point, so_far, share_done);
      return !stop_is_wanted(arguments_);
    };
    const PointResult result = run_point(grid_.simulation(point), grid_.rule(), workers);
    if (output_ && !result.cut_short) output_->store(grid_.record(point, result));
    return !result.cut_short;
  }

  int conclude(SweepOutput& output) const {
    output.finish();
    if (output.finished_points() == grid_.size() || arguments_.caller() != nullptr) return 0;
    const bool kept = arguments_.has("csv") && !is_standard_output(arguments_.text("csv"));
    log_warning(fmt::format("stopped with {} of {} points done. {}", output.finished_points(), grid_.size(),
                            !kept                       ? "With --csv FILE, a sweep can be resumed."
                            : arguments_.is_on("force") ? "To go on, run it again with --resume in place of --force."
                                                        : "To go on, run the same command with --resume."));
    return caught_stop_signal() != 0 ? caught_stop_signal() : SIGTERM;  // or another rank was stopped
  }

  const Arguments& arguments_;
  const Team& team_;
  unsigned threads_;
  SweepFile file_;
  Grid grid_;
  std::optional<RemoteReceiver> remote_;
  std::optional<SweepOutput> output_;
};

ExitStatus sweep_points(const Arguments& arguments) {
  int stop_signal = 0;
  work_as_team(arguments.is_on("mpi"), [&](const Team& team) { stop_signal = SweepRun(arguments, team).run(); });
  // Ending by the signal tells a shell to leave its loop too.
  if (stop_signal != 0) end_by_signal(stop_signal);
  return ExitStatus::done;
}

FlagGroup sweep_channel_flags() {
  FlagGroup group = channel_flags();
  group.title = "Channel (each number but the seed takes START:STEP:STOP or a list)";
  std::erase_if(group.flags, [](const Flag& flag) { return flag.name == "first-burst"; });
  // In a config, a bare 0,05 for any other option has a decimal comma.
  for (const OptionSpec& option : channel_option_table()) {
    if (is_level(option)) std::ranges::find(group.flags, option.name, &Flag::name)->form = Flag::list;
  }
  return group;
}

FlagGroup sweep_link_flags() {
  FlagGroup group = link_flags(LinkOptions::bare());
  group.title = "Link (each takes a list, and lists multiply out; `linklab list` shows the schemes)";
  for (Flag& flag : group.flags) {
    if (flag.name != "preset") flag.form = Flag::list;
  }
  return group;
}

FlagGroup sweep_arq_flags() {
  FlagGroup group = arq_flags();
  group.title = "ARQ (these take lists and ranges too, as in go-back-n:window=1:1:8)";
  group.flags.front().form = Flag::list;
  return group;
}

FlagGroup worker_flags() {
  FlagGroup group{"Workers",
                  {{"threads", "N", "Threads in each process. By default, one for each of its cores."},
                   {"mpi", "", "Share the work between the ranks of mpirun or srun."},
                   {"connect", "HOST:PORT", "Send every sample through the linklab-rx at this address."}}};
  for (const Flag& flag : connect_flags().flags) {
    if (flag.name != "connect") group.flags.push_back(flag);
  }
  return group;
}

}  // namespace

Command sweep_command() {
  return {
      .name = "sweep",
      .summary = "Measures error rates over a range of noise levels, for one link or many, beside exact theory.",
      .groups = {sweep_link_flags(),
                 sweep_channel_flags(),
                 sweep_arq_flags(),
                 flags_from("Experiment", sweep_option_table()),
                 worker_flags(),
                 {"Output",
                  {file_flag("csv", "Write each point here as soon as it is finished; - is standard output."),
                   {"resume", "", "Go on with the sweep in the file of --csv."},
                   {"force", "", "Overwrite the file of --csv."},
                   plot_flag()}}},
      .examples = {{"Compare modulations, with and without a code:",
                    "linklab sweep --modulation ask,fsk --edc none,hamming74 --ebn0 0:1:12 --csv ber.csv"},
                   {"See how much of a long line each window fills:",
                    "linklab sweep --arq go-back-n:window=1:1:12 --propagation 10 --return ideal --plot window.svg"},
                   {"Reach rates that counting cannot:",
                    "linklab sweep --modulation 8qam --engine rare --ebn0 10:2:18 --plot ber.svg"},
                   {"Spread an experiment over a cluster:",
                    "mpirun -n 4 linklab sweep --mpi --config big.toml --csv big.csv --resume"}},
      .run = sweep_points};
}

}  // namespace linklab
