#include "tests/driver/window_driver.hpp"
#include "tests/support/registry.hpp"

int main(int argc, char** argv) {
    using namespace boundscope::test;
    return run_application(argc, argv, [&] { return run_registered_test(argc, argv); });
}
