#include "core/model/objective.hpp"

#include <cmath>
#include <stdexcept>

#include "core/support/numbers.hpp"

namespace boundscope {

Objective Objective::discounted(double discount) {
    if (!is_usable_discount(discount)) throw std::invalid_argument("a discount must be from 0 to below 1");
    return Objective(discount + 0.0);
}

double Objective::steps_until(double share) const {
    return std::log(share) / std::log(discount_);
}

std::string Objective::text() const {
    return "discount " + exact_text(discount_);
}

}  // namespace boundscope
