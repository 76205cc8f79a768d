#include "core/formats/model_file.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class PublishedGoalsTest : public QObject {
    Q_OBJECT

private slots:
    /// Storm and HSVI-RP publish 0.67219. Its loops through the stations are where trials alone find nothing.
    void both_solvers_close_refuel() {
        SKIP_WITHOUT_SHARED();
        LoadControl control;
        control.choices.constants["N"] = "6";
        control.choices.property = R"(Pmax=? [ "notbad" U "goal" ])";
        const ModelPtr model = load_model(shared_path("goals/refuel.prism"), control).model;
        for (const SolverInfo& solver : all_solvers()) {
            const RunResult result = Run(model, {.solver = solver.kind, .proves = true}).execute();
            QCOMPARE(result.stop, StopReason::Converged);
            VERIFY_AT_MOST(*result.interval.lower, 0.672195);
            VERIFY_AT_MOST(0.672185, *result.interval.upper);
        }
    }
};

BOUNDSCOPE_TEST(PublishedGoalsTest);

}  // namespace boundscope::test

#include "published_goals_test.moc"
