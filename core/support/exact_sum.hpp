#pragma once

#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

namespace boundscope {

/// Adds numbers and products without rounding, so that 1e12 + 0.1 - 1e12 is 0.1. The sum is held as parts
/// that share no digits, smallest first (Shewchuk's expansions). After an overflow it is not finite.
class ExactSum {
public:
    void clear() { parts_.clear(); }

    void add(double term) {
        if (term == 0.0) return;
        std::size_t kept = 0;
        for (double part : parts_) {
            if (std::abs(term) < std::abs(part)) std::swap(term, part);
            const double rounded = term + part;
            const double lost = part - (rounded - term);
            if (lost != 0.0 && std::isfinite(lost)) parts_[kept++] = lost;
            term = rounded;
        }
        parts_.resize(kept);
        parts_.push_back(term);
    }

    void add_product(double first, double second) {
        const double rounded = first * second;
        add(rounded);
        add(std::fma(first, second, -rounded));
    }

    void add_product(double factor, const ExactSum& other) {
        for (const double part : other.parts_) add_product(factor, part);
    }

    void add_product(const ExactSum& first, const ExactSum& second) {
        for (const double part : first.parts_) add_product(part, second);
    }

    /// Within one unit of its last place.
    double value() const { return std::accumulate(parts_.rbegin(), parts_.rend(), 0.0); }

private:
    std::vector<double> parts_;
};

}  // namespace boundscope
