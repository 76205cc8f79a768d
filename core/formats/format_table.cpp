#include "core/formats/format_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/formats/text/words.hpp"

namespace boundscope {

bool has_ending(const std::filesystem::path& path, std::string_view ending) {
    return equal_ignoring_case((path.extension() == ".gz" ? path.stem() : path).extension().string(), ending);
}

std::string dialog_filter(std::string_view title, const std::vector<std::string_view>& endings) {
    return fmt::format("{} (*{})", title, fmt::join(endings, " *"));
}

std::string alternatives(const std::vector<std::string_view>& words) {
    std::string text;
    for (std::size_t i = 0; i < words.size(); ++i) {
        if (i > 0) text += i + 1 == words.size() ? " or " : ", ";
        text += words[i];
    }
    return text;
}

}  // namespace boundscope
