#include "tests/support/registry.hpp"

int main(int argc, char** argv) {
    return boundscope::test::run_registered_test(argc, argv);
}
