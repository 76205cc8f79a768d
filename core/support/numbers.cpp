#include "core/support/numbers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

namespace boundscope {

std::optional<double> parse_number(std::string_view word) {
    if (word.size() == 1 && word[0] >= '0' && word[0] <= '9') return word[0] - '0';
    if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
    double number = 0.0;
    const char* end = word.data() + word.size();
    const auto [stop, error] = std::from_chars(word.data(), end, number);
    if (stop != end || error == std::errc::invalid_argument) return std::nullopt;
    if (error != std::errc::result_out_of_range) return number;
    const std::size_t exponent = word.find_first_of("eE");
    const bool is_tiny = exponent != std::string_view::npos
                             ? word[exponent + 1] == '-'
                             : word.find('.') < word.find_first_of("123456789");
    return is_tiny ? 0.0 : std::numeric_limits<double>::infinity();
}

std::optional<std::uint64_t> parse_count(std::string_view word) {
    std::uint64_t count = 0;
    const char* end = word.data() + word.size();
    const auto [stop, error] = std::from_chars(word.data(), end, count);
    if (stop != end || error == std::errc::invalid_argument) return std::nullopt;
    return error == std::errc::result_out_of_range ? std::numeric_limits<std::uint64_t>::max() : count;
}

std::string exact_text(double number) {
    return fmt::format("{}", number + 0.0);
}

std::string rounded_text(double number, int digits, Rounding rounding) {
    if (rounding == Rounding::Nearest || number == 0.0 || !std::isfinite(number))
        return fmt::format("{:.{}g}", number + 0.0, digits);

    // A double has at most 767 significant digits, so this is its exact value, as "d.ddd...e+xx".
    const std::string exact = fmt::format("{:.766e}", std::abs(number));
    const std::size_t exponent_place = exact.find('e');
    const auto kept = static_cast<std::size_t>(std::clamp(digits, 1, std::numeric_limits<double>::digits10));
    std::uint64_t units = *parse_count(exact.substr(0, 1) + exact.substr(2, kept - 1));
    const bool is_inexact = exact.find_first_not_of('0', kept + 1) < exponent_place;
    if (is_inexact && (rounding == Rounding::Up) == (number > 0.0)) ++units;

    const int exponent = std::stoi(exact.substr(exponent_place + 1)) + 1 - static_cast<int>(kept);
    std::string text = fmt::format("{}{}e{}", number < 0.0 ? "-" : "", units, exponent);
    // So few digits survive the way through a double, unless it is too small or too large to hold them.
    const double nearest = *parse_number(text);
    return std::isnormal(nearest) ? fmt::format("{:.{}g}", nearest, kept) : text;
}

double difference_above(double first, double second) {
    const double difference = first - second;
    const double taken = first - difference;
    const double lost = (first - (difference + taken)) + (taken - second);
    return lost > 0.0 ? std::nextafter(difference, std::numeric_limits<double>::infinity()) : difference;
}

double quotient_above(double dividend, double divisor) {
    const double quotient = dividend / divisor;
    const bool is_short = std::fma(quotient, divisor, -dividend) < 0.0;
    return is_short ? std::nextafter(quotient, std::numeric_limits<double>::infinity()) : quotient;
}

std::string grouped_text(std::uint64_t count) {
    std::string text = std::to_string(count);
    for (std::size_t place = text.size(); place > 3;) text.insert(place -= 3, 1, ',');
    return text;
}

}  // namespace boundscope
