#include "tests/support/paths.hpp"

namespace boundscope::test {

std::filesystem::path source_path(const std::filesystem::path& relative) {
    return std::filesystem::path(BOUNDSCOPE_SOURCE_DIR) / relative;
}

std::filesystem::path shared_path(const std::filesystem::path& relative) {
    return std::filesystem::path(BOUNDSCOPE_SOURCE_DIR).parent_path() / "shared" / relative;
}

}  // namespace boundscope::test
