#include "core/formats/validation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/formats/text/words.hpp"
#include "core/model/reachable.hpp"

namespace boundscope {
namespace {

// A hair above the stated figures, so that a sum of exactly 0.99 is not decided by rounding.
constexpr double silent_tolerance = 1e-4 + 1e-12;
constexpr double warned_tolerance = 0.01 + 1e-12;
constexpr std::string_view discount_advice =
    "A run needs one below 1, or a horizon: give --discount or --horizon, or choose the objective.";

}  // namespace

bool RowChecker::normalise_slowly(SparseVector& row, std::size_t offset,
                                  const std::function<std::string()>& describe) {
    const double sum = row.view().sum();
    const auto bad =
        std::ranges::find_if(row.values, [](double p) { return !(p > 0.0 && std::isfinite(p)); });
    if (bad != row.values.end()) {
        context_.error(
            offset,
            fmt::format("{} include {}, which is no probability, and sum to {:.6g}", describe(), *bad, sum),
            "Give each a value from 0 to 1.", DiagnosticKind::Probabilities);
        return false;
    }
    const double distance = std::abs(sum - 1.0);
    if (distance > warned_tolerance) {
        std::string advice = row.size() == 0
                                 ? "Give this row its probabilities."
                                 : fmt::format("{} {:.6g}.", sum < 1.0 ? "Add" : "Take off", distance);
        if (is_transposed_ && is_transposed_())
            advice = "The matrix looks transposed, since its columns sum to 1: write each column as a row.";
        context_.error(offset, fmt::format("{} sum to {:.6g}, not 1", describe(), sum), std::move(advice),
                       DiagnosticKind::Probabilities);
        return false;
    }
    if (distance > silent_tolerance) {
        ++inexact_rows_;
        if (distance > std::abs(worst_sum_ - 1.0)) {
            worst_sum_ = sum;
            worst_offset_ = offset;
            worst_subject_ = describe();
        }
    }
    if (distance > 1e-15) std::ranges::for_each(row.values, [sum](double& p) { p /= sum; });
    return true;
}

void RowChecker::finish() {
    if (inexact_rows_ == 0) return;
    const std::string others =
        inexact_rows_ == 1 ? "" : fmt::format(", as were {}", counted(inexact_rows_ - 1, "closer row"));
    context_.warning(
        worst_offset_,
        fmt::format("{} sum to {:.6g}, and were scaled to 1{}", worst_subject_, worst_sum_, others), {},
        DiagnosticKind::Probabilities);
}

void TransposeCheck::add_row(std::size_t row, SparseView entries) {
    for (std::size_t i = 0; i < entries.size(); ++i)
        sums_[(row * columns_ + entries.indices[i]) % sums_.size()] += entries.values[i];
}

bool TransposeCheck::holds() const {
    return std::ranges::all_of(sums_, [](double sum) { return std::abs(sum - 1.0) <= warned_tolerance; });
}

void review_name(ReadContext& context, std::string_view name, bool is_only_name, std::size_t offset) {
    const std::size_t joint = name.find_first_of(is_only_name ? ";," : ";");
    if (joint == std::string_view::npos) return;
    context.warning(offset,
                    fmt::format("{} is read as one name, although it holds a {}", in_quotes(name),
                                name[joint] == ';' ? "semicolon" : "comma"),
                    "Separate names with spaces only.");
}

std::optional<double> read_discount(ReadContext& context, std::string_view word, std::size_t offset) {
    const std::optional<double> discount = context.finite_number(word, offset);
    if (discount && (*discount < 0.0 || *discount > 1.0)) {
        context.error(offset, fmt::format("the discount is {}, but must be from 0 to 1", *discount));
    }
    return discount;
}

std::vector<StartBelief> split_start(BeliefView start, Index state_count, Index visible_count) {
    const Index hidden_count = state_count / visible_count;
    std::vector<StartBelief> parts;
    for (std::size_t i = 0; i < start.size(); ++i) {
        if (i == 0 || start.indices[i] / hidden_count != start.indices[i - 1] / hidden_count)
            parts.emplace_back();
        parts.back().belief.push_back(start.indices[i], start.values[i]);
    }
    if (parts.size() == 1) return parts;
    double total = 0.0;
    for (StartBelief& part : parts) {
        part.weight = part.belief.view().sum();
        total += part.weight;
        for (double& probability : part.belief.values) probability /= part.weight;
    }
    for (StartBelief& part : parts) part.weight /= total;
    return parts;
}

void review_model(ReadContext& context, const Pomdp& model, std::size_t offset, std::size_t discount_offset) {
    if (model.discount().value_or(1.0) == 1.0 && !model.horizon())
        context.warning(model.discount() ? discount_offset : offset,
                        model.discount() ? "the discount is 1" : "the model gives no discount",
                        std::string(discount_advice), DiagnosticKind::NeedsDiscount);
    if (model.min_reward() == 0.0 && model.max_reward() == 0.0) {
        context.warning(offset,
                        fmt::format("all {} are 0, so every policy is worth 0, unless a goal is asked for",
                                    model.values() == ValueKind::Cost ? "costs" : "rewards"),
                        {}, DiagnosticKind::NoRewards);
    }
    const std::vector<bool> reached = reachable_states(model);
    const auto unreached = static_cast<std::size_t>(std::count(reached.begin(), reached.end(), false));
    if (unreached == 0) return;
    const auto first = static_cast<Index>(std::find(reached.begin(), reached.end(), false) - reached.begin());
    context.note(offset, fmt::format("{} cannot be reached from the start{} {}", counted(unreached, "state"),
                                     unreached == 1 ? ":" : ", such as", in_quotes(model.states()[first])));
}

}  // namespace boundscope
