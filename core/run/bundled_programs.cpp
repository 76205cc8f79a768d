#include "core/run/bundled_programs.hpp"

#include <algorithm>
#include <vector>

#include "core/formats/text/words.hpp"

namespace boundscope {
namespace {

BundledProgram bundled_program(std::string_view key, std::string_view text) {
    BundledProgram program{key, {}, {}, text};
    for (; text.starts_with("//"); text.remove_prefix(text.find('\n') + 1)) {
        const std::string_view line = trimmed(text.substr(2, text.find('\n') - 2));
        if (program.name.empty()) {
            program.name = line;
        } else {
            program.description.append(program.description.empty() ? "" : " ").append(line);
        }
    }
    return program;
}

}  // namespace

std::span<const BundledProgram> all_bundled_programs() {
    static const std::vector<BundledProgram> programs{
#include "bundled_programs.inc"
    };
    return programs;
}

const BundledProgram* find_bundled_program(std::string_view key) {
    const auto found = std::ranges::find(all_bundled_programs(), key, &BundledProgram::key);
    return found == all_bundled_programs().end() ? nullptr : &*found;
}

}  // namespace boundscope
