#include "core/bounds/bound.hpp"

#include <algorithm>

namespace boundscope {

double Bound::value(BeliefView belief) const {
    return std::ranges::max(action_values(belief));
}

}  // namespace boundscope
