#include <fmt/format.h>

#include "app/cli/decision_output.hpp"
#include "app/cli/model_flags.hpp"
#include "app/cli/run_flags.hpp"
#include "core/decisions/greedy_policy.hpp"
#include "core/formats/text/text_table.hpp"
#include "core/run/remark.hpp"
#include "core/run/value_text.hpp"

namespace boundscope::cli {
namespace {

class BoundsCommand {
public:
    explicit BoundsCommand(CLI::App& command) : model_(command), trace_(command), certificate_(command) {
        add_bound_list(command, "--bound", keys_);
        command
            .add_option("--output", output_,
                        "Write QMDP's or FIB's greedy policy, which carries no guarantee")
            ->check(output_file())
            ->type_name("POLICY");
        add_format_flag(command, policy_formats(), format_);
        add_run_flags(command, spec_,
                      "Distance from the fixed point, as a share of the value (default 1e-4)");
    }

    void run(const std::stop_token& stop) {
        if (certificate_.is_given() && bounds_named(keys_).size() != 1)
            throw Exit{ExitCode::Usage, "a certificate is for one bound: name it, as in --bound etib"};
        if (!output_.empty() &&
            (bounds_named(keys_).size() != 1 || !has_greedy_policy(bounds_named(keys_)[0])))
            throw Exit{ExitCode::Usage,
                       "--output needs --bound qmdp or --bound fib, whose values are alpha vectors"};
        const ModelPtr& model = model_.load(stop, spec_.limits);
        model_.set_objective(spec_);
        trace_.require_writable();
        certificate_.prepare(spec_);
        const PolicyShape shape =
            model_.objective().is_finite() ? PolicyShape::VectorsBySteps : PolicyShape::Vectors;
        if (!output_.empty()) require_policy_writable(shape, output_, format_);
        PolicyPtr greedy;
        std::vector<RunRecord> records;
        for (const BoundKind kind : bounds_named(keys_)) {
            spec_.bound = kind;
            RunResult result = execute_run(model, spec_, stop);
            records.push_back(RunRecord::of(result));
            // The time limit is for all of the bounds together.
            if (auto& timeout = spec_.limits.timeout_seconds)
                timeout = std::max(*timeout - result.seconds, 1e-9);
            if (!output_.empty()) greedy = greedy_policy(*result.model, result.objective(), result.bound);
            result.bound.reset();
            add_result(std::move(result));
        }
        if (model_.wants_json) {
            print_json({{"model", model_.json()}, {"results", results_json()}});
        } else {
            print_table(*results_.back().model);
        }
        trace_.write(records);
        certificate_.write(results_.back(), !model_.wants_json);
        if (greedy) write_policy(*greedy, *model, model_.name, output_, format_, !model_.wants_json);
    }

private:
    static double reward_of(const RunResult& result) {
        const std::optional<double> bound = bound_of(result.interval, result.model->values());
        return bound ? result.model->in_file_terms(*bound) : std::numeric_limits<double>::infinity();
    }

    /// A bound that never got a value of its own reports the best one so far.
    void add_result(RunResult result) {
        for (const RunResult& earlier : results_) {
            if (result.stop == StopReason::Converged || result.iterations > 0 ||
                reward_of(earlier) >= reward_of(result))
                continue;
            result.interval = earlier.interval;
            result.reached = earlier.reached;
            result.remark = remark_on_stand_in(result.spec.bound, earlier.reached);
        }
        results_.push_back(std::move(result));
    }

    Json results_json() const {
        Json all = Json::array();
        for (const RunResult& result : results_) {
            all.push_back({{"bound", info_of(result.spec.bound).key},
                           {"value", number_json(result.model->in_file_terms(reward_of(result)))},
                           {"seconds", result.seconds},
                           {"iterations", result.iterations},
                           {"stop", key_of(result.stop)},
                           {"reached", info_of(result.reached).key},
                           {"remark", result.remark}});
            if (result.one_step_beliefs) all.back()["one_step_beliefs"] = *result.one_step_beliefs;
            if (result.two_step_beliefs) all.back()["two_step_beliefs"] = *result.two_step_beliefs;
        }
        return all;
    }

    void print_table(const Pomdp& model) const {
        std::string claim =
            fmt::format("{} is at {}", noun_of(model), model.values() == ValueKind::Cost ? "least" : "most");
        claim[0] = static_cast<char>(std::toupper(claim[0]));
        TextTable table{{"Bound", claim, "Time", "Sweeps", "Status"}, {}};
        for (const RunResult& result : results_) {
            table.add_row({name_of(result.spec), bound_text(*result.model, reward_of(result), 7),
                           duration_text(result.seconds), std::to_string(result.iterations),
                           fmt::format("{}{}{}", stop_text(result.stop), result.remark.empty() ? "" : ". ",
                                       result.remark)});
        }
        fmt::print("{}\n\n{}", model_.headline(), format_table(table, TableFormat::Plain));
    }

    ModelFlags model_;
    TraceFlag trace_;
    CertificateFlag certificate_;
    std::vector<std::string> keys_{"qmdp", "fib", "tib", "etib"};
    std::string output_;
    const PolicyFormat* format_ = nullptr;
    RunSpec spec_;
    std::vector<RunResult> results_;
};

}  // namespace

void add_bounds(CLI::App& app, const std::stop_token& stop) {
    add_command<BoundsCommand>(app, "bounds", "Compute informed bounds on the optimal value", stop);
}

}  // namespace boundscope::cli
