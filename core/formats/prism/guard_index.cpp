#include "core/formats/prism/guard_index.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace boundscope::prism {
namespace {

/// Fewer guards than this are tried sooner than they are looked up.
constexpr std::size_t least_indexed_guards = 8;

}  // namespace

GuardIndex::GuardIndex(const Expressions& expressions, std::vector<Expression> guards)
    : expressions_(&expressions), guards_(std::move(guards)) {
    std::vector<std::vector<VariableValue>> required(guards_.size());
    std::map<std::uint32_t, std::set<double>> values;
    for (std::size_t i = 0; i < guards_.size() && guards_.size() >= least_indexed_guards; ++i) {
        required[i] = expressions.required_by(guards_[i]);
        for (const auto& [variable, value] : required[i]) values[variable].insert(value);
    }
    if (!values.empty())
        variable_ =
            std::ranges::max_element(values, {}, [](const auto& one) { return one.second.size(); })->first;
    for (std::uint32_t i = 0; i < guards_.size(); ++i) {
        const auto found = std::ranges::find(required[i], variable_, &VariableValue::variable);
        (found == required[i].end() ? others_ : by_value_[found->value]).push_back(i);
    }
}

std::size_t GuardIndex::find(Valuation state, std::vector<std::uint32_t>& holding) const {
    holding.clear();
    std::size_t work = 1;
    const auto try_all = [&](const std::vector<std::uint32_t>& positions) {
        for (const std::uint32_t position : positions) {
            work += expressions_->size_of(guards_[position]);
            if (expressions_->holds(guards_[position], state)) holding.push_back(position);
        }
    };
    try_all(others_);
    if (by_value_.empty()) return work;
    if (const auto found = by_value_.find(state[variable_]); found != by_value_.end()) try_all(found->second);
    std::ranges::sort(holding);
    return work;
}

}  // namespace boundscope::prism
