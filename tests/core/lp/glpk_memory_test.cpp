#include "core/lp/glpk_solver.hpp"
#include "core/lp/repair.hpp"
#include "core/support/memory.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class GlpkMemoryTest : public QObject {
    Q_OBJECT

private slots:
    /// GLPK needs over 10 MB for it. Every column is the capacity, so the best takes a weight of 1.
    void a_program_that_does_not_fit_gets_no_weights() {
        const Belief capacity = uniform_belief(50);
        SparseRows columns;
        for (int j = 0; j < 4000; ++j) columns.append_row(capacity);
        std::vector<double> gains(columns.row_count(), 1.0);
        gains[17] = 2.0;
        const PackingProgram program{&columns, capacity.values, gains, {}, {}};

        PackingSolution solution;
        Budget tight({}, {}, megabyte);
        QVERIFY(!solve_with_glpk(program, solution, &tight));
        repair(program, solution);
        QVERIFY(solution.weights.size() == 0 && solution.rest == capacity.values);

        Budget ample;
        QVERIFY(solve_with_glpk(program, solution, &ample));
        VERIFY_NEAR(solution.weights.view().dot(gains), 2.0, 1e-9);
    }
};

BOUNDSCOPE_TEST(GlpkMemoryTest);

}  // namespace boundscope::test

#include "glpk_memory_test.moc"
