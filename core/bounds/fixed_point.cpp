#include <cmath>

#include "core/bounds/coarse_correction.hpp"
#include "core/bounds/stage.hpp"
#include "core/model/precision.hpp"
#include "core/prover/settle.hpp"

namespace boundscope {
namespace {

/// The share of the acceptable error that is set aside for rounding. Where that may not do, the table is
/// settled.
constexpr double share_for_rounding = 0.05;
/// The programs behind a choice are solved to about 1e-9, so a finer precision can stay out of reach.
constexpr int most_idle_rounds = 10;
/// A round sweeps until it is well within the precision, or has made the next round's choice worth making.
constexpr double share_of_precision = 0.1;
constexpr double share_of_first_error = 0.003;

decltype(ValueIteration::Settings::correct) correction_for(const Stage& stage) {
    if (stage.beliefs() == nullptr || !CoarseCorrection::pays_for(*stage.beliefs())) return {};
    return [correction = std::make_shared<const CoarseCorrection>(stage.model(), *stage.beliefs(),
                                                                  stage.objective().discount())](
               const QTable& iterate, QTable& image) { correction->apply(iterate, image); };
}

class FixedPoint final : public Recursion {
public:
    explicit FixedPoint(Stage& stage)
        : stage_(stage),
          iteration_(stage.table_before(0),
                     {stage.objective(), stage.margin(), stage.model().state_count(), stage.point_at(),
                      stage.options().max_sweeps,
                      [this](const QTable& certified) {
                          lower_value(start_value(stage_.model(), certified, stage_.beliefs()));
                          return (1.0 - share_for_rounding) * stage_.acceptable_error() -
                                 stage_.loss_allowed_per_step() * stage_.objective().effective_steps();
                      },
                      correction_for(stage)},
                     stage.budget()) {}

    StopReason apply(const Operator& backup) override {
        // A limit on sweeps asks what those sweeps give.
        if (backup.guess && !stage_.options().max_sweeps) {
            if (std::optional<QTable> guess = backup.guess()) iteration_.continue_from(std::move(*guess));
        }
        return converge(backup, 1.0, 0.0);
    }

    StopReason apply(const OperatorChoice& choose) override {
        double least_move = std::numeric_limits<double>::infinity();
        for (int idle_rounds = 0; idle_rounds < most_idle_rounds; ++idle_rounds) {
            const std::optional<Operator> backup = choose(iteration_.iterate());
            if (!backup) return stage_.budget().reason();
            const StopReason stop = converge(*backup, share_of_precision, share_of_first_error);
            const bool is_limited = stop != StopReason::Converged && stop != StopReason::PrecisionLimit;
            if (is_limited || last_move_ <= 1.0) return stop;
            if (last_move_ < 0.9 * least_move) {
                least_move = last_move_;
                idle_rounds = 0;
            }
        }
        return StopReason::PrecisionLimit;
    }

    Result take_result(StopReason stop) override {
        Result result{{}, {}, true, iteration_.sweeps()};
        if (result.sweeps == 0 && stop != StopReason::IterationLimit) return result;
        QTable& table = result.tables.emplace_back(std::move(proven_.front().table));
        if (proven_.size() > 1)
            std::ranges::transform(table.entries(), proven_.back().table.entries(), table.entries().begin(),
                                   std::ranges::min);
        for (Proven& proven : proven_) result.rules.push_back(std::move(proven.rules));
        return result;
    }

private:
    /// A table that is above its backup under one operator.
    struct Proven {
        QTable table;
        double value = 0.0;
        RuleWriter rules;
    };

    void lower_value(double value) {
        operator_value_ = std::min(operator_value_, value);
        stage_.lower_value(value);
    }

    StopReason converge(const Operator& backup, double share, double relief) {
        // What another operator proved is kept apart, since it needs that operator's mixtures.
        if (!proven_.empty()) iteration_.replace_certified(stage_.table_before(0));
        operator_value_ = std::numeric_limits<double>::infinity();

        std::optional<StopReason> stop;
        for (last_move_ = 0.0; !stop;) {
            stop = iteration_.run(backup.sweep, share, relief);
            last_move_ = std::max(last_move_, iteration_.first_error());
            const bool is_too_coarse =
                stop == StopReason::Converged && stage_.most_rounding_loss(iteration_.largest_entry()) >
                                                     share_for_rounding * stage_.acceptable_error();
            if (stop && !is_too_coarse) break;
            stop = settle(backup);
            if (!stop && stage_.budget().exhausted()) stop = stage_.budget().reason();
            if (!stop && is_too_coarse) stop = StopReason::PrecisionLimit;
        }
        keep(backup);
        return *stop;
    }

    std::optional<StopReason> settle(const Operator& backup) {
        std::vector<RuleWriter> rules = stage_.rules_before();
        rules.push_back(backup.rules);
        const Pomdp& model = stage_.model();
        proof::UpperProof proof =
            proof_of(model, stage_.objective(), std::array{&iteration_.certified()}, stage_.beliefs(), rules);
        const prover::Settled settled = prover::settle_table(proof::ExactModel(model), stage_.objective(),
                                                             proof, backup.state_rule, stage_.budget());
        if (!settled.value) return std::nullopt;

        lower_value(*settled.value);
        iteration_.replace_certified(QTable::from_rows(proof.values, model.action_count()));
        iteration_.continue_from(iteration_.certified());
        measure_move(settled.rounding_loss);
        return stage_.ending_with_loss(settled.rounding_loss);
    }

    /// Residuals say nothing at the size of rounding, so the move is measured on the tables.
    void measure_move(double rounding_loss) {
        last_move_ = proven_.empty() ? std::numeric_limits<double>::infinity() : 0.0;
        const std::span<const double> values = iteration_.certified().entries();
        for (std::size_t i = 0; !proven_.empty() && i < values.size(); ++i) {
            const double fall = proven_.back().table.entries()[i] - values[i];
            const double acceptable =
                std::max(stage_.acceptable_error(), stage_.options().precision * std::abs(values[i]));
            if (fall > rounding_loss)
                last_move_ = std::max(last_move_, fall / (share_of_precision * acceptable));
        }
    }

    void keep(const Operator& backup) {
        const bool is_best = proven_.empty() || operator_value_ <= proven_.front().value;
        if (!is_best && last_move_ <= 1.0) return;
        proven_.resize(is_best ? 0 : 1);
        proven_.push_back({iteration_.certified(), operator_value_, backup.rules});
    }

    Stage& stage_;
    ValueIteration iteration_;
    /// What the present operator has proven at the start, and how far it has moved the table, as a multiple
    /// of the acceptable error.
    double operator_value_ = 0.0;
    double last_move_ = 0.0;
    /// The best at the start, and the latest where that is another.
    std::vector<Proven> proven_;
};

}  // namespace

std::unique_ptr<Recursion> make_fixed_point(Stage& stage) {
    return std::make_unique<FixedPoint>(stage);
}

}  // namespace boundscope
