#pragma once

#include <cstdint>
#include <string_view>

namespace boundscope::prism {

/// An exact number, or an unknown one once it has outgrown 64 bits. It tells a probability such as
/// 1 - 0.7 - 0.3 from a tiny one, which would open a path that the model does not have.
class Fraction {
public:
    Fraction() = default;
    explicit Fraction(std::int64_t numerator, std::int64_t denominator = 1);
    /// From a literal such as 12, 0.25 or 1e-3.
    static Fraction of_text(std::string_view number);

    bool is_known() const { return denominator_ != 0; }
    /// Only where it is known.
    double value() const { return static_cast<double>(numerator_) / static_cast<double>(denominator_); }

    Fraction operator+(Fraction other) const;
    Fraction operator-(Fraction other) const { return *this + other * Fraction(-1); }
    Fraction operator*(Fraction other) const;
    Fraction operator/(Fraction other) const;

private:
    std::int64_t numerator_ = 0;
    std::int64_t denominator_ = 0;
};

}  // namespace boundscope::prism
