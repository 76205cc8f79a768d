#include "core/formats/prism/fraction.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/support/numbers.hpp"

namespace boundscope::prism {

Fraction::Fraction(std::int64_t numerator, std::int64_t denominator) {
    constexpr std::int64_t without_opposite = std::numeric_limits<std::int64_t>::min();
    if (denominator == 0 || numerator == without_opposite || denominator == without_opposite) return;
    const std::int64_t common = std::gcd(numerator, denominator);
    numerator_ = numerator / common;
    denominator_ = denominator / common;
}

Fraction Fraction::of_text(std::string_view number) {
    const std::size_t end = std::min(number.find_first_of("eE"), number.size());
    const double exponent = end == number.size() ? 0.0 : parse_number(number.substr(end + 1)).value_or(1e9);
    if (std::abs(exponent) > std::numeric_limits<std::int64_t>::digits10) return {};
    const Fraction ten(10);
    Fraction digits(0);
    Fraction scale(1);
    bool is_after_point = false;
    for (const char character : number.substr(0, end)) {
        if (is_after_point) scale = scale / ten;
        if (character != '.') digits = digits * ten + Fraction(character - '0');
        is_after_point = is_after_point || character == '.';
    }
    for (int i = 0; i < std::abs(exponent); ++i) scale = exponent > 0 ? scale * ten : scale / ten;
    return digits * scale;
}

Fraction Fraction::operator+(Fraction other) const {
    if (!is_known() || !other.is_known()) return {};
    const std::int64_t common = std::gcd(denominator_, other.denominator_);
    std::int64_t first = 0;
    std::int64_t second = 0;
    std::int64_t below = 0;
    const bool overflows = __builtin_mul_overflow(numerator_, other.denominator_ / common, &first) ||
                           __builtin_mul_overflow(other.numerator_, denominator_ / common, &second) ||
                           __builtin_add_overflow(first, second, &first) ||
                           __builtin_mul_overflow(denominator_ / common, other.denominator_, &below);
    return overflows ? Fraction() : Fraction(first, below);
}

Fraction Fraction::operator*(Fraction other) const {
    std::int64_t above = 0;
    std::int64_t below = 0;
    const bool overflows = __builtin_mul_overflow(numerator_, other.numerator_, &above) ||
                           __builtin_mul_overflow(denominator_, other.denominator_, &below);
    return overflows ? Fraction() : Fraction(above, below);
}

Fraction Fraction::operator/(Fraction other) const {
    return other.is_known() ? *this * Fraction(other.denominator_, other.numerator_) : Fraction();
}

}  // namespace boundscope::prism
