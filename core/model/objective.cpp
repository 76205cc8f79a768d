#include "core/model/objective.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/support/numbers.hpp"

namespace boundscope {

Objective Objective::discounted(double discount) {
    if (!is_usable_discount(discount)) throw std::invalid_argument("a discount must be from 0 to below 1");
    return Objective(discount);
}

Objective Objective::finite(double discount, Index horizon, std::vector<double> terminal) {
    if (!is_usable_discount(discount, true) || !is_usable_horizon(horizon) ||
        !std::ranges::all_of(terminal,
                             [](double value) { return std::abs(value) <= largest_terminal_size; })) {
        throw std::invalid_argument(
            "a finite horizon needs a discount from 0 to 1, some steps, and terminal values up to 1e40");
    }
    Objective objective(discount);
    objective.horizon_ = horizon;
    if (std::ranges::any_of(terminal, [](double value) { return value != 0.0; }))
        objective.terminal_ = std::make_shared<const std::vector<double>>(std::move(terminal));
    return objective;
}

double Objective::least_terminal() const {
    return terminal_ ? std::ranges::min(*terminal_) : 0.0;
}

double Objective::largest_terminal() const {
    return terminal_ ? std::ranges::max(*terminal_) : 0.0;
}

double Objective::effective_steps() const {
    if (!is_finite()) return 1.0 / (1.0 - discount_);
    return discount_ == 1.0 ? horizon_ : -std::expm1(horizon_ * std::log(discount_)) / (1.0 - discount_);
}

std::size_t Objective::steps_until(double share) const {
    return is_finite() ? horizon_ : 1 + static_cast<std::size_t>(std::log(share) / std::log(discount_));
}

std::string Objective::text() const {
    std::string discount = "discount " + exact_text(discount_);
    if (!is_finite()) return discount;
    return fmt::format("{} step{}, {}{}", horizon_, horizon_ == 1 ? "" : "s", discount,
                       terminal_ ? ", with terminal values" : "");
}

bool Objective::operator==(const Objective& other) const {
    return discount_ == other.discount_ && horizon_ == other.horizon_ &&
           std::ranges::equal(terminal_values(), other.terminal_values());
}

}  // namespace boundscope
