#include "tests/support/registry.hpp"

#include <fmt/format.h>

#include <QTest>
#include <filesystem>
#include <map>
#include <string>

namespace boundscope::test {
namespace {

constexpr int skipped_exit_code = 77;
bool has_skipped = false;

std::map<std::string, TestFactory>& registered_tests() {
    static std::map<std::string, TestFactory> tests;
    return tests;
}

}  // namespace

bool register_test(const char* source_file, TestFactory factory) {
    const std::string name = std::filesystem::path(source_file).stem();
    if (!registered_tests().emplace(name, std::move(factory)).second)
        qFatal("two tests are named %s", name.c_str());
    return true;
}

int run_registered_test(int argc, char** argv) {
    const auto found = registered_tests().find(argc > 1 ? argv[1] : "");
    if (found == registered_tests().end()) {
        fmt::print(stderr, "Name one of these tests:\n");
        for (const auto& [name, factory] : registered_tests()) fmt::print(stderr, "  {}\n", name);
        return 2;
    }
    if (QTest::qExec(found->second().get(), argc - 1, argv + 1) != 0) return 1;
    return has_skipped ? skipped_exit_code : 0;
}

void note_skip() {
    has_skipped = true;
}

}  // namespace boundscope::test
