#pragma once

#include <span>
#include <string>
#include <string_view>

namespace boundscope {

/// A PRISM model of the folder `models`. Its text has its usual constants and properties, in comments.
struct BundledProgram {
    /// "thin-ice".
    std::string_view key;
    /// From the comment at its top: the first line, and the others.
    std::string_view name;
    std::string description;
    std::string_view text;
};

std::span<const BundledProgram> all_bundled_programs();
const BundledProgram* find_bundled_program(std::string_view key);

}  // namespace boundscope
