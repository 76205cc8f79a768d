#pragma once

#include "core/experiment/sweep.hpp"
#include "core/formats/text/text_table.hpp"

/// A sweep's points as CSV, and as a table for people. Faults throw FileError.
namespace boundscope {

/// As SweepPoint::varied. No constant can be called so.
inline constexpr std::string_view blend_name = "(blend)";

std::string sweep_text(const std::vector<SweepPoint>& points);
/// In ascending order of place.
std::vector<SweepPoint> parse_sweep(std::string_view text);

/// Rounded outward. `title` heads the first column.
TextTable sweep_table(const std::vector<SweepPoint>& points, const std::string& title);
/// "Between 0.6 and 0.7 the best first action changes from listen to open."
std::string change_text(const ActionChange& change);

}  // namespace boundscope
