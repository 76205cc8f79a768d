#include <cmath>

#include "core/bounds/stage.hpp"

namespace boundscope {
namespace {

/// The share of the acceptable error that may go to choices that are kept for more than one step.
constexpr double share_for_old_choices = 0.5;

class BackwardInduction final : public Recursion {
public:
    explicit BackwardInduction(Stage& stage) : stage_(stage), horizon_(stage.objective().steps_at_start()) {}

    StopReason apply(const Operator& backup) override {
        return induce([&](const QTable&) { return backup; }, std::numeric_limits<double>::infinity());
    }

    StopReason apply(const OperatorChoice& choose) override {
        keeps_rules_ = stage_.options().keeps_all_rules;
        const StopReason stop = induce(choose, share_for_old_choices * stage_.options().precision);
        // The allowance went by the values on the way, which the last may fall short of.
        const bool was_too_lax = stop == StopReason::PrecisionLimit && choice_loss_ > 0.0;
        return was_too_lax ? induce(choose, 0.0) : stop;
    }

    Result take_result(StopReason /*stop*/) override {
        if (tables_.size() <= horizon_ ||
            (!complete_.tables.empty() && value_of(complete_.tables.back()) < value_of(tables_.back())))
            return std::move(complete_);
        return {std::move(tables_), std::move(rules_), keeps_rules_, sweeps_};
    }

private:
    /// A choice is kept while it loses at most `tolerance` of the value, per step.
    StopReason induce(const OperatorChoice& choose, double tolerance) {
        if (stage_.options().max_sweeps.value_or(horizon_) < horizon_) return StopReason::IterationLimit;
        if (tables_.size() > horizon_)
            complete_ = {std::move(tables_), std::move(rules_), keeps_rules_, sweeps_};
        tables_.assign(1, stage_.table_before(0));
        rules_.clear();
        largest_entry_ =
            std::max(-stage_.objective().least_terminal(), stage_.objective().largest_terminal());
        choice_loss_ = 0.0;
        std::optional<Operator> backup;
        Index chosen_at = 0;
        for (Index steps = 1; steps <= horizon_; ++steps) {
            const double loss =
                backup && std::isfinite(tolerance) ? spread_between(tables_[chosen_at], tables_.back()) : 0.0;
            if (backup && (loss == 0.0 || loss * steps <= tolerance * std::abs(value_of(tables_.back())))) {
                choice_loss_ = stage_.objective().discount() * (choice_loss_ + loss);
            } else {
                if (backup) keep_rules(*backup, {chosen_at + 1, steps - 1});
                chosen_at = steps - 1;
                if (backup = choose(tables_.back()); !backup) return stage_.budget().reason();
            }
            if (!append_layer(*backup)) return stage_.budget().reason();
        }
        keep_rules(*backup, {chosen_at + 1, horizon_});
        const double value = value_of(tables_.back());
        stage_.lower_value(value);
        const std::optional<double> loss = rounding_loss(*backup, value);
        return loss ? stage_.ending_with_loss(*loss + choice_loss_) : stage_.budget().reason();
    }

    double value_of(const QTable& table) const {
        return start_value(stage_.model(), table, stage_.beliefs());
    }

    /// A mixture that is the best for one table is within this of the best for the other.
    static double spread_between(const QTable& first, const QTable& second) {
        const simd::Changes changes = simd::changes_between(first.entries().data(), second.entries().data(),
                                                            first.entries().size(), 8 * unit_roundoff);
        return std::max(changes.largest - changes.least, 0.0);
    }

    bool sweep(const Operator& backup, const QTable& table, const Margin& margin, QTable& image) {
        pad_table(table, stage_.model().state_count(), stage_.point_at(), margin, padded_);
        return !stage_.budget().exhausted() && backup.sweep(padded_, image);
    }

    bool append_layer(const Operator& backup) {
        const auto steps = static_cast<Index>(tables_.size());
        QTable image = tables_.back();
        if (!sweep(backup, tables_.back(), stage_.margin(), image)) return false;
        std::ranges::transform(image.entries(), stage_.table_before(steps).entries(), image.entries().begin(),
                               std::ranges::min);
        for (const double value : image.entries()) largest_entry_ = std::max(largest_entry_, std::abs(value));
        tables_.push_back(std::move(image));
        ++sweeps_;
        stage_.report("steps", static_cast<double>(steps) / horizon_);
        return true;
    }

    void keep_rules(const Operator& backup, proof::Steps steps) {
        if (!backup.rules || !keeps_rules_) return;
        rules_.emplace_back([rules = backup.rules, steps](proof::UpperProof& proof) {
            rules(proof);
            proof.backup_steps.resize(proof.backups.size(), steps);
        });
    }

    /// Where the quick estimate is too large, it measures what the margins add up to, by taking them off
    /// instead.
    std::optional<double> rounding_loss(const Operator& backup, double value) {
        // Only values that are all at most 0 give exactly 0, and those have no rounding to cancel.
        const double most = value == 0.0 ? 0.0 : stage_.most_rounding_loss(largest_entry_);
        if (most + choice_loss_ <= stage_.acceptable_error()) return most;
        const auto final_value = [&](const Margin& margin) -> std::optional<double> {
            stage_.pad_rewards(margin);
            QTable table = tables_.front();
            QTable image = table;
            for (Index steps = 1; steps <= horizon_; ++steps, std::swap(table, image)) {
                if (!sweep(backup, table, margin, image)) return std::nullopt;
            }
            return start_value(stage_.model(), table, stage_.beliefs(), margin.share() < 0.0);
        };
        const std::optional<double> below = final_value(stage_.margin().reversed());
        const std::optional<double> above = final_value(stage_.margin());
        return above && below ? std::optional(*above - *below) : std::nullopt;
    }

    Stage& stage_;
    Index horizon_;
    std::vector<QTable> tables_;
    /// A first pass, while a second is under way.
    Result complete_;
    QTable padded_;
    std::vector<RuleWriter> rules_;
    bool keeps_rules_ = true;
    std::uint64_t sweeps_ = 0;
    double largest_entry_ = 0.0;
    double choice_loss_ = 0.0;
};

}  // namespace

std::unique_ptr<Recursion> make_backward_induction(Stage& stage) {
    return std::make_unique<BackwardInduction>(stage);
}

}  // namespace boundscope
