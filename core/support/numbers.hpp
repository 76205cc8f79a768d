#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

/// Numbers as text, the same in every locale.
namespace boundscope {

/// The whole word, as in `.5`, `1e-3` or `+1`. NaN and infinities are returned for the caller to judge.
std::optional<double> parse_number(std::string_view word);

/// Digits only. A count too large to hold comes back as the largest that can be.
std::optional<std::uint64_t> parse_count(std::string_view word);

/// The shortest text that reads back as the same number.
std::string exact_text(double number);

enum class Rounding { Nearest, Down, Up };

/// `digits` significant digits. A bound is rounded outward, so that what is shown is a bound too.
std::string rounded_text(double number, int digits, Rounding rounding = Rounding::Nearest);

/// Rounded up, and exact where that is possible. The divisor must be positive.
double difference_above(double first, double second);
double quotient_above(double dividend, double divisor);

/// "12,545".
std::string grouped_text(std::uint64_t count);

}  // namespace boundscope
