#include "core/support/numbers.hpp"

#include <fmt/format.h>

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
    if (rounding != Rounding::Nearest && number != 0.0 && std::isfinite(number)) {
        const double unit = std::pow(10.0, std::floor(std::log10(std::abs(number))) + 1 - digits);
        // The slack keeps rounding noise in 0.76 from showing as 0.760001.
        const double units = number / unit;
        const double slack = 1e-12 * std::abs(units);
        if (std::isfinite(units)) {
            number = unit * (rounding == Rounding::Up ? std::ceil(units - slack) : std::floor(units + slack));
        }
    }
    return fmt::format("{:.{}g}", number + 0.0, digits);
}

std::string grouped_text(std::uint64_t count) {
    std::string text = std::to_string(count);
    for (std::size_t place = text.size(); place > 3;) text.insert(place -= 3, 1, ',');
    return text;
}

}  // namespace boundscope
