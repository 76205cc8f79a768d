#pragma once

#include <QObject>
#include <functional>
#include <memory>

namespace boundscope::test {

using TestFactory = std::function<std::unique_ptr<QObject>()>;

bool register_test(const char* source_file, TestFactory factory);

/// Runs the test whose file name, without ".cpp", is the first argument; further arguments go to Qt Test.
int run_registered_test(int argc, char** argv);

/// Call before QSKIP, so that CTest lists the file as skipped.
void note_skip();

}  // namespace boundscope::test

/// Ends each NAME_test.cpp, before its moc include.
#define BOUNDSCOPE_TEST(Class)                                                  \
    const bool registered_##Class = /* NOLINT(readability-identifier-naming) */ \
        ::boundscope::test::register_test(__FILE__, [] { return std::make_unique<Class>(); })
