#include "tests/driver/window_driver.hpp"
#include "tests/support/registry.hpp"

int main(int argc, char** argv) {
    const boundscope::test::ScratchHome home;
    const QApplication application(argc, argv);
    const boundscope::ui::JobsGuard jobs;
    return boundscope::test::run_registered_test(argc, argv);
}
