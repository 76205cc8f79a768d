#include <QTemporaryDir>
#include <boundscope/boundscope.hpp>

#include "core/run/model_source.hpp"
#include "core/saved/workspace.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class ApiTest : public QObject {
    Q_OBJECT

    using Matrix = api::Arrays::Matrix;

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

    void every_bound_and_solver_has_an_enum() {
        for (const BoundInfo& info : all_bounds())
            QCOMPARE(api::key_of(static_cast<api::BoundKind>(info.kind)), info.key);
        QCOMPARE(api::key_of(api::SolverKind::Sarsop), info_of(SolverKind::Sarsop).key);
        QCOMPARE(api::key_of(api::SolverKind::Refine), info_of(SolverKind::Refine).key);
        const api::Model tiger = api::Model::open("tiger");
        QCOMPARE(tiger.bound(api::BoundKind::Etib, {.solver = "refine"}).method(), "ETIB");
        const api::Result result =
            tiger.solve(api::SolverKind::Sarsop, {.bound = "tib", .max_iterations = 1});
        QCOMPARE(result.method(), "SARSOP from TIB");
        QVERIFY(result.stop_reason() == api::StopReason::IterationLimit &&
                result.stop() == "iteration-limit");
    }

    void matrices_are_made_in_three_ways() {
        const std::vector<double> dense{0.0, 2.0, 0.0, 3.0, 0.0, 4.0};
        QCOMPARE(Matrix::from_rows({{0, 2, 0}, {3, 0, 4}}).dense(), dense);
        QCOMPARE(Matrix::from_dense(2, 3, dense).values, (std::vector{2.0, 3.0, 4.0}));
        QCOMPARE(Matrix::from_entries(2, 3, {{1, 2, 1}, {0, 1, 2}, {1, 0, 3}, {1, 2, 3}}).dense(), dense);
        QVERIFY_THROWS_EXCEPTION(api::Error, Matrix::from_rows({{1, 2}, {3}}));
        QVERIFY_THROWS_EXCEPTION(api::Error, Matrix::from_dense(2, 2, dense));
        QVERIFY_THROWS_EXCEPTION(api::Error, Matrix::from_entries(2, 3, {{2, 0, 1}}));
        QVERIFY_THROWS_EXCEPTION(api::Error, Matrix::from_entries(2, 3, {{0, 3, 1}}));
    }

    void faulty_arrays_are_named() {
        const auto refusal_after = [](const std::function<void(api::Arrays&)>& change) {
            api::Arrays arrays = api::Model::open("tiger").arrays();
            change(arrays);
            try {
                return "accepted as " + api::Model::from_arrays(arrays).name();
            } catch (const api::Error& error) {
                return std::string(error.what());
            }
        };
        VERIFY_CONTAINS(refusal_after([](auto&) {}), "accepted");
        VERIFY_CONTAINS(refusal_after([](auto& all) { all = {}; }), "actions, not 0");
        VERIFY_CONTAINS(refusal_after([](auto& all) { all.observations.pop_back(); }), "observations for 2");
        VERIFY_CONTAINS(refusal_after([](auto& all) { all.transitions[1].offsets[1] = 9; }),
                        "transitions[1] needs");
        VERIFY_CONTAINS(refusal_after([](auto& all) { all.transitions[2].indices[3] = 2; }),
                        "transitions[2][1] has");
        VERIFY_CONTAINS(refusal_after([](auto& all) { all.transitions[0].values[1] = 0.5; }),
                        "transitions[0][1]: ");
        VERIFY_CONTAINS(refusal_after([](auto& all) { all.rewards = {.rows = 3, .columns = 2}; }),
                        "(2, 3) was expected: states by actions. Its transpose would fit.");
    }

    void a_workspace_has_the_choices_and_the_objective() {
        const QTemporaryDir folder;
        const std::string path = folder.filePath("shown.boundscope").toStdString();
        const api::Model ice = api::Model::open_with("thin-ice", {.constants = {{"slide", "0.3"}}});
        api::Model::from_bytes(ice.with_objective({.reach = {2, 1}}).to_bytes()).save_workspace(path);
        const Workspace workspace = load_workspace(path);
        QCOMPARE(workspace.models.at(0).text, bundled_text("thin-ice"));
        QCOMPARE(workspace.models.at(0).choices.constants.at("slide"), "0.3");
        QCOMPARE(workspace.plan.settings.reach, (std::vector<Index>{1, 2}));
    }

    void a_sweeps_callback_may_throw() {
        const api::Sweep sweep{
            .varied = "discount", .from = 0.1, .to = 0.5, .on_point = [](const auto& /*point*/) {
                throw std::range_error("mine");
            }};
        QVERIFY_THROWS_EXCEPTION(std::range_error, api::Model::open("tiger").sweep(sweep));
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
