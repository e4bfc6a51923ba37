// linklab._core: the programs' own commands, called in this process. linklab/_core.pyi gives its types.
// It defines no class, since Python can make an instance of one without running its constructor.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <set>

#include "commands.hpp"
#include "kept_values.hpp"
#include "linklab/cli/caller.hpp"
#include "linklab/core/modulation.hpp"
#include "linklab/process/log.hpp"
#include "linklab/sweep/option_table.hpp"
#include "linklab/text/text.hpp"
#include "send_command.hpp"
#include "unlocked.hpp"

namespace linklab {
namespace {

namespace py = pybind11;
using namespace py::literals;

// Where two have a flag of one name, a message takes its type from the earlier.
const std::vector<std::pair<std::string, Command>>& commands() {
  static const std::vector<std::pair<std::string, Command>> all{
      {"run", run_command()},           {"send", send_command()},     {"sweep", sweep_command()},
      {"encode", encode_command()},     {"decode", decode_command()}, {"analyze", analyze_command()},
      {"identify", identify_command()}, {"plot", plot_command()}};
  return all;
}

const Command& command_named(const std::string& name) {
  for (const auto& [its_name, command] : commands()) {
    if (its_name == name) return command;
  }
  throw py::key_error(name);
}

py::list command_names() {
  py::list names;
  for (const auto& named : commands()) names.append(named.first);
  return names;
}

// The type of its row in the option tables. Other flags are switches, files or text.
std::string_view type_of(const Flag& flag) {
  if (flag.value_name.empty()) return "switch";
  if (flag.form == Flag::file) return "file";
  for (const auto table : {link_option_table(), channel_option_table(), sweep_option_table()}) {
    const auto row = std::ranges::find(table, flag.name, &OptionSpec::name);
    if (row == table.end()) continue;
    if (row->is_number()) return row->type == OptionSpec::whole ? "whole" : "real";
    return row->type == OptionSpec::positions ? "positions" : row->type == OptionSpec::scheme ? "scheme" : "words";
  }
  return flag.choices.empty() ? "other" : "words";
}

py::list flags_of_command(const std::string& name) {
  py::list flags;
  for (const FlagGroup& group : all_groups(command_named(name))) {
    for (const Flag& flag : group.flags) {
      if (!suits_a_caller(flag.name)) continue;
      flags.append(py::dict("name"_a = flag.name, "group"_a = group.title, "help"_a = flag.help,
                            "type"_a = type_of(flag), "default"_a = flag.default_value, "choices"_a = flag.choices,
                            "takes_list"_a = flag.form == Flag::list));
    }
  }
  return flags;
}

SampleArray floats_of(const py::buffer_info& buffer, bool is_complex) {
  const bool is_aligned = reinterpret_cast<std::uintptr_t>(buffer.ptr) % alignof(float) == 0;
  if (buffer.format != "f" || buffer.ndim != 1 || buffer.strides[0] != sizeof(float) || !is_aligned ||
      (is_complex && buffer.size % 2 != 0))
    throw py::value_error("samples must be one unbroken row of float32");
  return {{static_cast<const float*>(buffer.ptr), static_cast<std::size_t>(buffer.size)}, is_complex};
}

// One call of a command, with all that it leaves.
class Call {
 public:
  Caller caller;

  Call(const std::set<std::string>& wanted, py::object progress) : progress_(std::move(progress)) {
    caller.is_repeat = wanted.contains("repeat");
    for (const char* flag : {"plot", "diagram"}) {
      if (wanted.contains(flag)) caller.figure_flag = flag;
    }
    if (wanted.contains("payload")) caller.on_payload = [this](auto bytes) { kept_.add("payload", bytes); };
    if (wanted.contains("events"))
      caller.on_event = [this](std::string_view line) { kept_.add("events", std::span(line)); };
    if (wanted.contains("layers")) caller.tap = &kept_;
    if (wanted.contains("layers") || wanted.contains("samples")) {
      caller.on_link = [this](const LinkOptions& link) { link_ = link; };
      caller.on_sent_samples = [this](auto block) { kept_.add("samples", block, Layer::samples); };
      caller.on_noisy_samples = [this](auto block) { kept_.add("noisy_samples", block, Layer::noisy_samples); };
    }
    if (!progress_.is_none()) {
      caller.on_progress = [this](std::string_view status, double share) { status_ = {printable(status), share}; };
    }
  }

  py::dict run(const Command& command, const Settings& flags) {
    std::vector<std::pair<bool, std::string>> log;
    py::dict outcome;
    try {
      const LogDiversion diversion(
          [&](bool is_warning, std::string line) { log.emplace_back(is_warning, std::move(line)); });
      Unlocked unlocked;
      caller.wants_stop = [&] { return wants_stop(unlocked); };
      call_command(command, flags, caller);
    } catch (const OptionError& error) {
      outcome["usage_error"] = py::bytes(error.what());
      outcome["option"] = error.option;
    } catch (const UsageError& error) {
      outcome["usage_error"] = py::bytes(error.what());
    } catch (const IoError& error) {
      outcome["io_error"] = py::bytes(error.what());
    } catch (const Stopped&) {  // NOLINT(bugprone-empty-catch): the cause is given below
    }
    if (Unlocked::must_stop()) interruption_ = py::handle(PyExc_SystemExit)();
    if (interruption_) outcome["interruption"] = interruption_;
    outcome["json"] = py::bytes(std::move(caller.json).str());
    outcome["log"] = log;
    add_values(outcome);
    return outcome;
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds poll_period{50};

  // Python handles a signal only while it has the lock. What that or the progress function raises ends the command.
  bool wants_stop(Unlocked& unlocked) {
    if (!interruption_ && Clock::now() >= next_poll_) {
      unlocked.with_lock([this] {
        try {
          if (PyErr_CheckSignals() != 0) throw py::error_already_set();
          if (status_) progress_(status_->first, status_->second);
        } catch (const py::error_already_set& error) {
          interruption_ = error.value();
          if (error.trace()) PyException_SetTraceback(interruption_.ptr(), error.trace().ptr());
        }
      });
      next_poll_ = Clock::now() + poll_period;
    }
    return interruption_ || Unlocked::must_stop();
  }

  void add_values(py::dict& outcome) {
    py::dict values;
    for (KeptValues::Array& array : kept_.in_order()) {
      const std::string bytes = std::move(array.bytes);  // so that only one array is ever held twice
      values[array.name.c_str()] = py::make_tuple(py::bytearray(bytes), array.holds_floats);
    }
    outcome["values"] = values;
    if (link_) {
      outcome["iq"] = link_->iq;
      outcome["dimensions"] = Link(*link_).modulation()->constellation().dimensions;
    }
    if (!caller.figure) return;
    outcome["render"] = py::cpp_function([drawn = std::move(*caller.figure)](const std::string& path) {
      const Bytes bytes = drawn.render(figure::format_of("a figure's name", path));
      return py::bytes(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    });
  }

  KeptValues kept_;
  std::optional<LinkOptions> link_;
  py::object progress_, interruption_;
  std::optional<std::pair<std::string, double>> status_;
  Clock::time_point next_poll_ = Clock::now() + poll_period;
};

py::dict call(const std::string& name, const Settings& flags, const std::set<std::string>& wanted,
              const std::optional<py::buffer>& samples, bool is_complex, std::optional<std::string> results_csv,
              py::object progress) {
  Call one(wanted, std::move(progress));
  const py::buffer_info buffer = samples ? samples->request() : py::buffer_info();
  if (samples) one.caller.samples = floats_of(buffer, is_complex);
  one.caller.results_csv = std::move(results_csv);
  return one.run(command_named(name), flags);
}

}  // namespace
}  // namespace linklab

PYBIND11_MODULE(_core, core) {
  using namespace linklab;
  core.attr("version") = LINKLAB_VERSION;
  core.def("commands", command_names);
  core.def("flags", flags_of_command);
  core.def("call", call);
  core.def("did_you_mean", [](const std::string& wrong, const std::vector<std::string>& known) {
    return did_you_mean(wrong, known, "--");
  });
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(thrown);
    } catch (const UsageError& error) {
      PyErr_SetString(PyExc_ValueError, error.what());
    }
  });
  py::module_::import("atexit").attr("register")(py::cpp_function(&Unlocked::close));
}
