#include "core/decisions/simulation_text.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {

std::string endings_text(const SimulationSummary& summary, const Objective& objective) {
    const Endings& endings = summary.endings;
    const auto share = [&](std::size_t count) {
        // Rounded down, so that 100% means all.
        const double percent = 100.0 * static_cast<double>(count) / static_cast<double>(summary.episodes);
        return fmt::format("{} ({}%)", grouped_text(count), rounded_text(percent + 1e-12, 4, Rounding::Down));
    };
    std::string text = "Arrived: " + share(endings.arrived) + '.';
    if (!objective.goal().avoid.empty()) text += " Failed: " + share(endings.failed) + '.';
    if (endings.endless > 0) {
        text += " Can never end: " + share(endings.endless) +
                (std::isinf(summary.mean) ? ", which makes the mean infinite." : ".");
    }
    if (endings.cut_off == 0) return text;
    return text +
           fmt::format(
               " Cut off after {}: {}. {}", counted(summary.steps, "step"), share(endings.cut_off),
               objective.is_probability()
                   ? "Those count as not arriving, so the true chance may be higher."
                   : "Those count only for the steps that they took, so the true mean may be far off.");
}

}  // namespace boundscope
