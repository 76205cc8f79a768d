#include <QTemporaryDir>
#include <boundscope/boundscope.hpp>

#include "tests/support/checks.hpp"

namespace boundscope::test {

class ApiTest : public QObject {
    Q_OBJECT

private slots:
    void results_are_in_the_files_terms() {
        const api::Model machine = api::Model::parse(fixture_text("machine.pomdp"));
        QVERIFY(machine.has_costs());
        const api::Result bound = machine.run({.bound = "tib"});
        const api::Result solved = machine.run({.solver = "refine"});
        QCOMPARE(solved.stop(), "converged");
        QVERIFY(!bound.bracket().upper && *bound.bracket().lower > 0.0);
        VERIFY_AT_MOST(*bound.bracket().lower, *solved.bracket().upper);
        VERIFY_NEAR(bound.bound_at(std::array{1.0, 0.0}), *bound.bracket().lower, 1e-10);
        // Inspecting for ever costs 10, which is less than a replacement and what follows it.
        QCOMPARE(machine.actions()[solved.action_at(std::array{0.0, 1.0})], "inspect");
    }

    void a_result_is_proven_and_verified() {
        const QTemporaryDir folder;
        const std::string path = folder.filePath("machine.certificate").toStdString();
        const api::Model machine = api::Model::parse(fixture_text("machine.pomdp"));
        const api::Bracket solved = machine.prove({.solver = "sarsop", .discount = 0.8}, path).bracket();
        const api::Bracket proven = machine.verify(path, 0.8);
        QVERIFY(solved.lower && solved.upper && proven.lower == solved.lower && proven.upper == solved.upper);
        QVERIFY_THROWS_EXCEPTION(api::Error, machine.verify(path));
        QVERIFY_THROWS_EXCEPTION(api::Error, machine.verify(path + ".missing"));
        QVERIFY_THROWS_EXCEPTION(api::Error, machine.prove({}, folder.path().toStdString()));
    }

    void misuse_is_an_error() {
        const api::Model tiger = api::Model::open("tiger");
        QVERIFY_THROWS_EXCEPTION(api::Error, api::Model::parse("states: none"));
        QVERIFY_THROWS_EXCEPTION(api::Error, tiger.run({.bound = "best"}));
        QVERIFY_THROWS_EXCEPTION(api::Error, tiger.run({.discount = 1.0}));
        QVERIFY_THROWS_EXCEPTION(api::Error, tiger.run({}).bound_at(std::array{0.5, 0.4}));
        QVERIFY_THROWS_EXCEPTION(api::Error, tiger.run({}).action_at(std::array{0.5, 0.5}));
    }
};

BOUNDSCOPE_TEST(ApiTest);

}  // namespace boundscope::test

#include "api_test.moc"
