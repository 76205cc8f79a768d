#pragma once

#include <fmt/format.h>

#include <QTest>
#include <cmath>

#include "core/run/run.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/random_model.hpp"

#define VERIFY_NEAR(actual, expected, tolerance)                              \
    do {                                                                      \
        const double got = (actual);                                          \
        const double due = (expected);                                        \
        QVERIFY2(std::abs(got - due) <= (tolerance),                          \
                 fmt::format("{} is {}, not {}", #actual, got, due).c_str()); \
    } while (false)

#define VERIFY_AT_MOST(smaller, larger)                                                           \
    do {                                                                                          \
        const double less = (smaller);                                                            \
        const double more = (larger);                                                             \
        QVERIFY2(less <= more,                                                                    \
                 fmt::format("{} is {}, above {} at {}", #smaller, less, #larger, more).c_str()); \
    } while (false)

#define VERIFY_CONTAINS(text, part) \
    QVERIFY2(std::string_view(text).find(part) != std::string_view::npos, std::string(text).c_str())

namespace boundscope::test {

/// A bundled name, or a file in tests/fixtures. Both throw for a model with errors.
ModelPtr model_named(std::string_view name);
ModelPtr model_from(std::string_view text);
std::string fixture_text(std::string_view name);

RunResult run_bound(const ModelPtr& model, BoundKind bound, double precision = 1e-8);

/// The text with its first `old` replaced. Throws when there is none.
std::string replaced(std::string text, std::string_view old, std::string_view replacement);

/// The largest difference between two models' probabilities and rewards; infinite for other shapes.
double distance_between(const Pomdp& first, const Pomdp& second);

}  // namespace boundscope::test
