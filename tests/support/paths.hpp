#pragma once

#include <QTest>
#include <filesystem>

#include "tests/support/registry.hpp"

namespace boundscope::test {

std::filesystem::path source_path(const std::filesystem::path& relative);

/// In the optional folder of other people's models, "shared" beside the checkout.
std::filesystem::path shared_path(const std::filesystem::path& relative);

}  // namespace boundscope::test

#define SKIP_WITHOUT_SHARED()                                                      \
    if (!std::filesystem::exists(::boundscope::test::shared_path("benchmarks"))) { \
        ::boundscope::test::note_skip();                                           \
        QSKIP("../shared is absent");                                              \
    }
