#include "core/experiment/sweep.hpp"

#include <fmt/format.h>

#include "app/cli/model_flags.hpp"
#include "app/cli/progress_line.hpp"
#include "app/cli/run_flags.hpp"
#include "core/experiment/result_fields.hpp"
#include "core/experiment/sweep_file.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/model_source.hpp"
#include "core/run/value_text.hpp"
#include "core/support/atomic_file.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::cli {
namespace {

class SweepCommand {
public:
    explicit SweepCommand(CLI::App& command) : model_(command) {
        CLI::Option* vary =
            command
                .add_option("--vary", vary_, "discount, horizon, a family's parameter or a PRISM constant")
                ->type_name("NAME=FROM:TO");
        command.add_option("--to", other_, "Blend MODEL, at 0, into this version with the same names, at 1")
            ->type_name("OTHER-MODEL")
            ->excludes(vary);
        command.add_option("--steps", sweep_.steps, "There is one more point. The default is 10")
            ->check(whole_number(1, most_sweep_steps))
            ->type_name("N");
        command.add_option("--output", output_, "The points. If it exists, the sweep resumes")
            ->check(output_file())
            ->type_name("FILE.csv");
        command.add_option("--table", table_, "Also write the summary, as .md, .tex or .csv")
            ->check(output_file())
            ->type_name("FILE");
        command.add_option("--solver", solver_)
            ->transform(CLI::IsMember(solver_keys(), CLI::ignore_case))
            ->capture_default_str();
        add_init_flag(command, init_);
        add_solver_flags(command, sweep_.settings);
        add_run_flags(command, sweep_.settings, "The gap to reach at each point (default 1e-3)");
        command.footer(fmt::format("The limits hold for each point. Without --timeout, each ends after {} s.",
                                   default_sweep_seconds));
    }

    void run(const std::stop_token& stop) {
        if (vary_.empty() && other_.empty()) throw Exit{ExitCode::Usage, "give --vary NAME=FROM:TO, or --to"};
        if (!table_.empty() && table_ == output_)
            throw Exit{ExitCode::Usage, "--table and --output must be different files"};
        if (!table_.empty()) require_writable(table_);
        if (!vary_.empty()) read_range();
        load(stop);
        const std::vector<SweepPoint> points = solve(stop);
        const TextTable table = sweep_table(points, other_.empty() ? sweep_.varied : "Blend");
        if (!table_.empty()) write_atomically(table_, format_table(table, table_format_of(table_)));
        if (model_.wants_json) {
            print_json(result_json(points, stop.stop_requested()));
        } else {
            print_result(table, points);
        }
        const auto failed =
            std::ranges::count_if(points, [](const SweepPoint& point) { return !point.stop; });
        if (failed > 0) throw Exit{ExitCode::UnusableInput, fmt::format("{} of the points failed", failed)};
    }

private:
    void read_range() {
        const std::string_view text = vary_;
        const std::size_t equals = text.find('=');
        const std::size_t colon = text.find(':', equals);
        const auto from = colon == std::string_view::npos
                              ? std::nullopt
                              : parse_number(trimmed(text.substr(equals + 1, colon - equals - 1)));
        const auto to = from ? parse_number(trimmed(text.substr(colon + 1))) : std::nullopt;
        if (!to || !std::isfinite(*from) || !std::isfinite(*to))
            throw Exit{ExitCode::Usage, fmt::format("--vary: {} is not NAME=FROM:TO", in_quotes(text))};
        sweep_.varied = trimmed(text.substr(0, equals));
        sweep_.from = *from;
        sweep_.to = *to;
    }

    void load(const std::stop_token& stop) {
        const LoadControl control{
            stop, {}, false, model_.choices(), LoadLimit(sweep_.settings.limits.memory_megabytes)};
        sweep_.base = open_sweep_base(model_.name, control, sweep_.varied, sweep_.from);
        const bool varies_objective = sweep_.varied == "discount" || sweep_.varied == "horizon";
        if (varies_objective) {
            std::erase_if(sweep_.base.loaded.diagnostics,
                          [](const Diagnostic& one) { return one.kind == DiagnosticKind::NeedsDiscount; });
        }
        model_.adopt(sweep_.base.loaded, stop);
        if (!varies_objective) model_.objective();  // which says what there is to choose
        const RunSpec asked = model_.asked(sweep_.varied == "horizon");
        sweep_.start = model_.start_text();
        sweep_.settings.discount = asked.discount;
        sweep_.settings.horizon = asked.horizon;
        sweep_.settings.terminal_values = asked.terminal_values;
        sweep_.settings.solver = solver_from_key(solver_);
        sweep_.settings.bound = start_named(init_, sweep_.settings, *sweep_.base.loaded.model);
        sweep_.reach = model_.reach_text();
        sweep_.avoid = model_.avoid_text();
        if (!other_.empty()) load_other(control);
        if (const std::optional<std::string> problem = problem_with(sweep_))
            throw Exit{other_.empty() ? ExitCode::Usage : ExitCode::UnusableInput, *problem};
    }

    /// Without a properties file of its own, it is asked what the first is.
    void load_other(LoadControl control) {
        if (!properties_path_beside(other_))
            control.choices.properties_file = sweep_.base.choices.properties_file;
        LoadResult loaded = open_model(other_, control);
        std::erase_if(loaded.diagnostics,
                      [](const Diagnostic& one) { return one.kind == DiagnosticKind::NeedsDiscount; });
        print_diagnostics(loaded.diagnostics, input_name(other_));
        if (!loaded.model)
            throw Exit{control.stop.stop_requested() ? ExitCode::Failure : ExitCode::UnusableInput, {}};
        sweep_.other = loaded.model;
    }

    std::vector<SweepPoint> solve(const std::stop_token& stop) const {
        ProgressLine line;
        std::string counter;
        const auto on_begin = [&](std::optional<double> at, std::size_t done, std::size_t total) {
            counter = fmt::format("[{}/{}]", done + 1, total);
            line.show(at ? fmt::format("{} at {}", counter, *at) : "solving the unchanged model");
        };
        const auto on_progress = [&](double at, const Interval& interval) {
            line.show(fmt::format("{} at {}: {} to {}", counter, at, lower_text(interval.lower),
                                  upper_text(interval.upper)));
        };
        const auto on_point = [&](const SweepPoint& point, const std::vector<SweepPoint>&) {
            line.clear();
            if (!point.stop) fmt::print(stderr, "at {}: {}\n", point.at, point.remark);
        };
        std::vector<SweepPoint> points = run_sweep(sweep_, output_, stop, {on_begin, on_progress, on_point});
        line.clear();
        return points;
    }

    Json result_json(const std::vector<SweepPoint>& points, bool is_cancelled) const {
        constexpr double infinity = std::numeric_limits<double>::infinity();
        Json all = Json::array();
        for (const SweepPoint& point : points) {
            all.push_back({{"at", point.at},
                           {"lower", number_json(point.interval.lower.value_or(-infinity))},
                           {"upper", number_json(point.interval.upper.value_or(infinity))},
                           {"stop", stop_field(point.stop)},
                           {"unchanged", point.unchanged ? number_json(*point.unchanged) : Json()},
                           {"action", point.action.empty() ? Json() : Json(point.action)},
                           {"proven", point.is_proven},
                           {"seconds", point.seconds},
                           {"remark", point.remark}});
        }
        Json changes = Json::array();
        for (const auto& [from, to, before, after, is_proven] : action_changes(points))
            changes.push_back(
                {{"from", from}, {"to", to}, {"before", before}, {"after", after}, {"proven", is_proven}});
        return {{"model", model_.json()},
                {"varied", other_.empty() ? sweep_.varied : std::string(blend_name)},
                {"points", all},
                {"changes", changes},
                {"cancelled", is_cancelled}};
    }

    void print_result(const TextTable& table, const std::vector<SweepPoint>& points) const {
        fmt::print(
            "{}\n\n{}\nEach optimum lies between the two. The unchanged policy is that of {} as it is.\n",
            model_.headline(), format_table(table, TableFormat::Plain), input_name(model_.name));
        for (const ActionChange& change : action_changes(points)) fmt::print("{}\n", change_text(change));
    }

    ModelFlags model_;
    Sweep sweep_;
    std::string vary_;
    std::string other_;
    std::string output_;
    std::string table_;
    std::string solver_ = std::string(info_of(default_solver).key);
    std::string init_;
};

}  // namespace

void add_sweep(CLI::App& app, const std::stop_token& stop) {
    add_command<SweepCommand>(app, "sweep",
                              "Solve a model along a range of one number, or between two versions", stop);
}

}  // namespace boundscope::cli
