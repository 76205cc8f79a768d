#include <fmt/core.h>

#include "app/cli/command.hpp"

namespace boundscope::cli {

void print_json(const Json& json) {
    fmt::print("{}\n", json.dump(2, ' ', false, Json::error_handler_t::replace));
}

void print_diagnostics(const std::vector<Diagnostic>& diagnostics, std::string_view file) {
    for (const Diagnostic& diagnostic : diagnostics) fmt::print(stderr, "{}\n", describe(diagnostic, file));
}

}  // namespace boundscope::cli
