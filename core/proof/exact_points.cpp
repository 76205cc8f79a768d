#include "core/proof/exact_points.hpp"

#include <gmpxx.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>

namespace boundscope::proof {
namespace {

using ExactBelief = std::map<Index, mpq_class>;

/// Each step may add two hundred bits. This allows some dozens in a row, and keeps a check quick.
constexpr std::size_t most_fraction_bits = 8192;

mpq_class exact_total(std::span<const double> weights) {
    mpq_class total;
    for (const double weight : weights) total += mpq_class(weight);
    return total;
}

}  // namespace

class ExactPoints::Fractions {
public:
    Fractions(const Pomdp& model, std::function<SparseView(Index)> weights_of)
        : model_(model), weights_of_(std::move(weights_of)) {}

    ExactBelief belief(Index row) const {
        if (const auto found = redefined_.find(row); found != redefined_.end()) return found->second;
        const SparseView weights = weights_of_(row);
        const mpq_class total = exact_total(weights.values);
        ExactBelief belief;
        for (std::size_t i = 0; i < weights.size(); ++i)
            belief[weights.indices[i]] = mpq_class(weights.values[i]) / total;
        return belief;
    }

    ExactBelief posterior(const Step& step) const {
        ExactBelief next;
        for (const auto& [state, mass] : belief(step.from)) {
            const SparseView row = model_.transition(state, step.action);
            const mpq_class scaled = mass / exact_total(row.values);
            for (std::size_t k = 0; k < row.size(); ++k) {
                if (model_.emission(step.action, row.indices[k]).at(step.observation) > 0.0)
                    next[row.indices[k]] += scaled * mpq_class(row.values[k]);
            }
        }
        mpq_class total;
        for (auto& [state, mass] : next) {
            const SparseView row = model_.emission(step.action, state);
            mass *= mpq_class(row.at(step.observation)) / exact_total(row.values);
            total += mass;
        }
        for (auto& [state, mass] : next) mass /= total;
        return next;
    }

    std::optional<Range> scale(const ExactBelief& belief, Index row) const {
        const SparseView weights = weights_of_(row);
        if (belief.size() != weights.size()) return std::nullopt;
        Range range{std::numeric_limits<double>::infinity(), 0.0};
        std::size_t i = 0;
        for (const auto& [state, mass] : belief) {
            if (state != weights.indices[i] || mpz_sizeinbase(mass.get_den_mpz_t(), 2) > most_fraction_bits)
                return std::nullopt;
            const mpq_class ratio = mass / mpq_class(weights.values[i++]);
            if (ratio > 2) return std::nullopt;
            const double below = ratio.get_d();  // truncates
            range = {std::min(range.low, below), std::max(range.high, std::nextafter(below, 4.0))};
        }
        return range;
    }

    void set(Index row, ExactBelief belief) { redefined_[row] = std::move(belief); }

private:
    const Pomdp& model_;
    std::function<SparseView(Index)> weights_of_;
    std::unordered_map<Index, ExactBelief> redefined_;
};

ExactPoints::ExactPoints(const Pomdp& model, std::function<SparseView(Index)> weights_of)
    : fractions_(std::make_unique<Fractions>(model, std::move(weights_of))) {}

ExactPoints::~ExactPoints() = default;

bool ExactPoints::fits(const Step& step) const {
    return fractions_->posterior(step) == fractions_->belief(step.row);
}

bool ExactPoints::redefine(const Step& step, double tolerance) {
    ExactBelief belief = fractions_->posterior(step);
    const std::optional<Range> scale = fractions_->scale(belief, step.row);
    if (!scale || scale->low < 1.0 - tolerance || scale->high > 1.0 + tolerance) return false;
    fractions_->set(step.row, std::move(belief));
    return true;
}

Range ExactPoints::scale_of(Index row) const {
    return fractions_->scale(fractions_->belief(row), row).value();
}

}  // namespace boundscope::proof
