#include <QCoreApplication>

#include "tests/support/registry.hpp"

int main(int argc, char** argv) {
    const QCoreApplication application(argc, argv);
    return boundscope::test::run_registered_test(argc, argv);
}
