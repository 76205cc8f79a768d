#pragma once

#include <unordered_map>

#include "core/formats/prism/expressions.hpp"

namespace boundscope::prism {

/// Finds which of many guards hold. Generated models have a command for each state, so the guards are sorted
/// by the value that they ask of one variable, and a state tries only those that ask for its own.
class GuardIndex {
public:
    GuardIndex(const Expressions& expressions, std::vector<Expression> guards);

    /// Puts their positions into `holding`, in ascending order. Returns how much work that was.
    std::size_t find(Valuation state, std::vector<std::uint32_t>& holding) const;

private:
    const Expressions* expressions_;
    std::vector<Expression> guards_;
    std::uint32_t variable_ = 0;
    std::unordered_map<double, std::vector<std::uint32_t>> by_value_;
    std::vector<std::uint32_t> others_;
};

}  // namespace boundscope::prism
