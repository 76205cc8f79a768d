#include "core/lp/packing_lp.hpp"
#include "core/lp/glpk_solver.hpp"
#include "core/lp/repair.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class PackingLpTest : public QObject {
    Q_OBJECT

    /// A degenerate one has repeated columns and gains, and a capacity that two columns fill exactly.
    struct RandomProgram {
        SparseRows columns;
        std::vector<double> capacity;
        std::vector<double> gains;
        std::vector<double> penalties;

        RandomProgram(std::uint64_t seed, bool is_degenerate, double smallest, bool is_soft,
                      Index least_rows = 2) {
            std::mt19937_64 random(seed);
            std::uniform_real_distribution<double> uniform(0.0, 1.0);
            const auto rows = static_cast<Index>(least_rows + random() % 12);
            const auto draw = [&](double density) {
                Belief belief = random_belief(random, rows, density);
                for (double& entry : belief.values)
                    entry = std::pow(smallest,
                                     is_degenerate ? static_cast<double>(random() % 3) / 2 : uniform(random));
                return without_light_states(belief, 0.0);
            };
            for (std::uint64_t j = 0, count = 4 + random() % 100; j < count; ++j) {
                columns.append_row(is_degenerate && j % 5 == 4 ? Belief::copy_of(columns[j - 3])
                                                               : draw(j == 0 ? 1.0 : 0.5));
                gains.push_back(is_degenerate ? static_cast<double>(random() % 3) / 2
                                              : uniform(random) - 0.1);
            }
            capacity = (is_degenerate ? mix(columns[0], columns[1], 0.5) : draw(1.0)).values;
            for (Index row = 0; row < rows && is_soft; ++row) penalties.push_back(1.1 + 3 * uniform(random));
        }
    };

    static double repaired_value(const PackingProgram& program, PackingSolution& solution) {
        repair(program, solution);
        double value = solution.weights.view().dot(program.gains);
        for (std::size_t row = 0; row < program.penalties.size(); ++row)
            value += program.penalties[row] * std::min(solution.rest[row], 0.0);
        return value;
    }

private slots:
    void solves_a_program_by_hand() {
        SparseRows columns;
        columns.append_row(Belief{{0, 1}, {0.8, 0.2}});
        columns.append_row(Belief{{0, 1}, {0.2, 0.8}});
        const std::vector capacity{0.35, 0.65};
        const std::vector gains{1.0, 1.0};
        for (const LpEngine engine : {LpEngine::Auto, LpEngine::Glpk}) {
            PackingLp lp(engine);
            lp.load(columns, 2);
            const SparseView weights = lp.solve({&columns, capacity, gains, {}, {}}).weights;
            VERIFY_NEAR(weights.dot(std::vector{1.0, 0.0}), 0.25, 1e-9);
            VERIFY_NEAR(weights.dot(std::vector{0.0, 1.0}), 0.75, 1e-9);
        }
    }

    void kernel_agrees_with_glpk_data() {
        QTest::addColumn<bool>("is_degenerate");
        QTest::addColumn<double>("smallest");
        QTest::addColumn<bool>("is_soft");
        for (const bool is_soft : {false, true}) {
            QTest::addRow("plain %d", is_soft) << false << 0.05 << is_soft;
            QTest::addRow("entries down to 1e-12 %d", is_soft) << false << 1e-12 << is_soft;
            QTest::addRow("degenerate %d", is_soft) << true << 0.05 << is_soft;
            QTest::addRow("degenerate and tiny %d", is_soft) << true << 1e-12 << is_soft;
        }
    }
    void kernel_agrees_with_glpk() {
        QFETCH(bool, is_degenerate);
        QFETCH(double, smallest);
        QFETCH(bool, is_soft);
        // Bases that are singular but for entries of 1e-12 lose most of their digits.
        const double tolerance = is_degenerate && smallest < 1e-3 ? 2e-4 : 1e-5;
        for (std::uint64_t seed = 0; seed < 250; ++seed) {
            const RandomProgram made(seed, is_degenerate, smallest, is_soft);
            PackingProgram program{&made.columns, made.capacity, made.gains, made.penalties, {}};
            DenseSimplex kernel;
            kernel.load(made.columns, made.capacity.size());
            PackingSolution ours;
            PackingSolution theirs;
            QVERIFY2(kernel.solve(program, ours), fmt::format("seed {} did not finish", seed).c_str());
            const bool is_optimal = solve_with_glpk(program, theirs, nullptr);
            const double value = repaired_value(program, ours);
            VERIFY_AT_MOST(repaired_value(program, theirs), value + tolerance);
            if (is_optimal && smallest > 1e-3) VERIFY_NEAR(value, repaired_value(program, theirs), 1e-6);

            // A warm start may begin at such a basis, which PackingLp must notice.
            const SparseVector hint = ours.weights;
            program.hint = hint;
            PackingLp lp(LpEngine::Auto);
            lp.load(made.columns, made.capacity.size());
            ours = lp.solve(program);
            VERIFY_AT_MOST(value - tolerance, repaired_value(program, ours));
        }
    }

    /// Under penalties, one step may pass a hundred rows.
    void long_steps_agree_with_glpk() {
        for (std::uint64_t seed = 0; seed < 10; ++seed) {
            const RandomProgram made(seed, false, 0.05, true, 400);
            const PackingProgram program{&made.columns, made.capacity, made.gains, made.penalties, {}};
            DenseSimplex kernel;
            kernel.load(made.columns, made.capacity.size());
            PackingSolution ours;
            PackingSolution theirs;
            QVERIFY(kernel.solve(program, ours) && solve_with_glpk(program, theirs, nullptr));
            VERIFY_NEAR(repaired_value(program, ours), repaired_value(program, theirs), 1e-6);
        }
    }

    void repair_makes_any_weights_fit() {
        for (std::uint64_t seed = 0; seed < 100; ++seed) {
            const RandomProgram made(seed, false, 1e-12, false);
            PackingSolution wild{{{0, 1, 2, 3}, {5.0, -1.0, std::nan(""), INFINITY}}, {}, {}};
            repair({&made.columns, made.capacity, made.gains, {}, {}}, wild);
            for (Index row = 0; row < made.capacity.size(); ++row) {
                double total = wild.rest[row];
                for (std::size_t i = 0; i < wild.weights.size(); ++i)
                    total += wild.weights.values[i] * made.columns[wild.weights.indices[i]].at(row);
                QVERIFY(wild.rest[row] >= 0.0);
                VERIFY_NEAR(total / made.capacity[row], 1.0, 1e-13);
            }
        }
    }
};

BOUNDSCOPE_TEST(PackingLpTest);

}  // namespace boundscope::test

#include "packing_lp_test.moc"
