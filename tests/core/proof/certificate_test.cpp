#include <cfenv>
#include <sstream>

#include "core/proof/certificate_file.hpp"
#include "core/proof/check.hpp"
#include "core/support/atomic_file.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class CertificateTest : public QObject {
    Q_OBJECT

    using Certificate = proof::Certificate;

    static Certificate made(const ModelPtr& model, RunSpec spec) {
        spec.proves = true;
        spec.threads = 1;
        return *Run(model, spec).execute().certificate;
    }
    static std::string bytes_of(const Certificate& certificate) {
        std::ostringstream out;
        proof::write_certificate(certificate, out);
        return out.str();
    }
    /// Empty if it holds.
    static std::string refusal_of(const Pomdp& model, std::string_view bytes, double discount = 0.95) {
        try {
            Budget budget;
            return proof::check(model, Objective::discounted(discount), proof::read_certificate(bytes),
                                budget)
                       ? ""
                       : "stopped";
        } catch (const proof::Refusal& refusal) {
            return refusal.what();
        }
    }
    std::string refusal_after(Certificate certificate,
                              const std::function<void(Certificate&)>& change) const {
        change(certificate);
        return refusal_of(*tiger_, bytes_of(certificate));
    }
    static SparseRows with_weight_changed(const SparseRows& rows, std::size_t changed, double factor) {
        SparseRows copy;
        for (std::size_t row = 0; row < rows.row_count(); ++row) {
            SparseVector weights = SparseVector::copy_of(rows[row]);
            if (row == changed) weights.values[0] *= factor;
            copy.append_row(weights);
        }
        return copy;
    }

    ModelPtr tiger_ = model_named("tiger");

private slots:
    void every_method_proves_exactly_what_it_reports() {
        std::vector<RunSpec> specs;
        for (const BoundInfo& bound : all_bounds()) {
            specs.push_back({.bound = bound.kind});
            for (const SolverInfo& solver : all_solvers()) {
                for (const InitPoints points : {InitPoints::Corners, InitPoints::All})
                    specs.push_back({.bound = bound.kind,
                                     .solver = solver.kind,
                                     .init_points = points,
                                     .limits = {.max_iterations = 12}});
            }
        }
        for (const char* name : {"guessing", "k-out-of-n-2", "rover.pomdpx", "machine.pomdp"}) {
            const ModelPtr model = model_named(name);
            for (const RunSpec& spec : specs) {
                Run run(model, spec);
                const RunResult result = run.execute();
                const std::string bytes = bytes_of(*run.prove());
                QCOMPARE(refusal_of(*model, bytes, *model->discount()), "");
                QVERIFY(interval_of(proof::read_certificate(bytes)) == result.interval);
            }
        }
    }

    void a_run_that_never_began_has_a_certificate_too() {
        std::stop_source stop;
        stop.request_stop();
        const RunResult result =
            Run(tiger_, {.bound = BoundKind::Etib, .solver = default_solver, .proves = true})
                .execute(stop.get_token());
        QCOMPARE(result.stop, StopReason::Cancelled);
        QCOMPARE(refusal_of(*tiger_, bytes_of(*result.certificate)), "");
        VERIFY_NEAR(result.certificate->lower, -20.0, 1e-9);
        VERIFY_NEAR(result.certificate->upper, 200.0, 1e-9);
    }

    void proving_can_be_stopped() {
        Run run(tiger_, {.solver = default_solver});
        run.execute();
        std::stop_source stop;
        stop.request_stop();
        QVERIFY(!run.prove(stop.get_token()));
    }

    /// A converged table is its own backup, so no entry has anything to spare.
    void any_lower_value_in_a_table_is_refused() {
        for (const BoundInfo& bound : all_bounds()) {
            const Certificate valid = made(tiger_, {.bound = bound.kind, .precision = 1e-9});
            // Only the first bound has slack, since the checker also knows the rule of the second.
            for (std::size_t i = 0; bound.starts_from && i < valid.above.values.size(); ++i)
                VERIFY_CONTAINS(refusal_after(valid, [&](Certificate& c) { c.above.values[i] -= 1e-4; }),
                                "no rule gives");
            VERIFY_CONTAINS(refusal_after(valid, [](Certificate& c) { c.upper -= 1e-9; }), "(U7)");
            VERIFY_CONTAINS(refusal_after(valid, [](Certificate& c) { c.lower = -1e9; }), "(L2)");
        }
    }

    void any_higher_value_in_a_controller_is_refused() {
        for (const SolverInfo& solver : all_solvers()) {
            const Certificate valid = made(tiger_, {.solver = solver.kind});
            for (std::size_t node = 0; node < valid.below.nodes.size(); ++node) {
                const auto raise = [&](Certificate& c) {
                    std::vector<double> values = *c.below.nodes[node].values;
                    values[node % 2] += 500;
                    c.below.nodes[node].values = std::make_shared<const std::vector<double>>(values);
                };
                VERIFY_CONTAINS(refusal_after(valid, raise),
                                fmt::format("controller node {} promises more", node));
            }
            VERIFY_CONTAINS(refusal_after(valid, [](Certificate& c) { c.lower += 1e-9; }), "(L2)");
        }
    }

    void a_changed_link_or_weight_is_refused() {
        const Certificate solved = made(tiger_, {.solver = SolverKind::Refine, .precision = 1e-6});
        const Index start = solved.below.starts[0];
        VERIFY_CONTAINS(
            refusal_after(solved, [&](Certificate& c) { c.below.nodes[start].successors[0].target = start; }),
            "(L1)");
        VERIFY_CONTAINS(
            refusal_after(solved, [&](Certificate& c) { c.below.nodes[start].successors.pop_back(); }),
            "(L1)");
        VERIFY_CONTAINS(refusal_after(solved, [&](Certificate& c) { c.below.nodes[start].action = 1; }),
                        "(L1)");
        VERIFY_CONTAINS(refusal_after(solved, [](Certificate& c) { c.above.floors[0] += 1000; }), "(U5)");

        // After hearing the tiger twice, ETIB mixes the belief after hearing it once with a unit belief.
        const Certificate weighted = made(tiger_, {.bound = BoundKind::Etib, .precision = 1e-9});
        QVERIFY(weighted.above.mixtures.row_count() >= 4);
        for (std::size_t mixture = 0; mixture < weighted.above.mixtures.row_count(); ++mixture) {
            const auto halve = [&](Certificate& c) {
                c.above.mixtures = with_weight_changed(c.above.mixtures, mixture, 0.5);
            };
            VERIFY_CONTAINS(refusal_after(weighted, halve), "(U");
        }

        const Certificate tib = made(tiger_, {.bound = BoundKind::Tib, .precision = 1e-9});
        VERIFY_CONTAINS(
            refusal_after(tib, [](Certificate& c) { c.above.one_step_links.items().back().target = 1; }),
            "no rule gives");
        VERIFY_CONTAINS(
            refusal_after(
                tib, [](Certificate& c) { c.above.points = with_weight_changed(c.above.points, 0, 1.1); }),
            "(U");
    }

    /// Both would make any value its own reason.
    void circles_prove_nothing() {
        const Certificate tib = made(tiger_, {.bound = BoundKind::Tib});
        VERIFY_CONTAINS(refusal_after(tib,
                                      [](Certificate& c) {
                                          c.above.interpolations.push_back({2, c.above.add_set_of_row(2)});
                                      }),
                        "interpolation 0 is not well formed");

        // A point of half the mass needs a weight of 2, so its backup would multiply any shortfall by 1.9.
        Certificate doubled = made(tiger_, {.solver = SolverKind::Refine, .limits = {.max_iterations = 0}});
        proof::UpperProof& above = doubled.above;
        above.floors.assign(6, -2001.0);
        above.points.append_row(SparseVector{{0, 1}, {0.5, 0.5}});
        above.values.insert(above.values.end(), 3, -1e6);
        const auto row = static_cast<Index>(above.values.size() / 3 - 1);
        const Index set = above.sets.append(std::array{above.add_mixture(SparseVector{{row}, {2.0}})});
        for (Index action = 0; action < 3; ++action) {
            above.backups.push_back({row, action});
            above.backup_links.append(std::array{proof::Link{0, set}, proof::Link{1, set}});
        }
        VERIFY_CONTAINS(refusal_of(*tiger_, bytes_of(doubled)), "below its floor (U6)");
    }

    void the_inequalities_decide_which_models_it_is_for() {
        const std::string bytes = bytes_of(made(tiger_, {.bound = BoundKind::Tib}));
        const auto with_reward = [&](double reward) {
            PomdpParts parts = tiger_->parts();
            parts.rewards[0] = reward;
            return Pomdp(parts);
        };
        QCOMPARE(refusal_of(with_reward(-1.5), bytes), "");
        VERIFY_CONTAINS(refusal_of(with_reward(-0.5), bytes), "state 'tiger-left' and action 'listen'");
        VERIFY_CONTAINS(refusal_of(*tiger_, bytes, 0.9), "is for discount 0.95, and not for discount 0.9");
        VERIFY_CONTAINS(refusal_of(*model_named("guessing"), bytes), "2 states, where this model needs 3");
        VERIFY_CONTAINS(refusal_of(*model_named("machine.pomdp"), bytes), "the model has costs");
    }

    void damage_is_refused() {
        const std::string bytes =
            bytes_of(made(tiger_, {.solver = SolverKind::Refine, .limits = {.max_iterations = 2}}));
        for (std::size_t place = 0; place < bytes.size(); place += 1 + place / 200) {
            QVERIFY(!refusal_of(*tiger_, bytes.substr(0, place)).empty());
            std::string flipped = bytes;
            flipped[place] = static_cast<char>(flipped[place] ^ 0x40);
            QVERIFY(!refusal_of(*tiger_, flipped).empty());
        }
        VERIFY_CONTAINS(refusal_of(*tiger_, bytes.substr(0, bytes.size() / 2)), "cut short");
        VERIFY_CONTAINS(refusal_of(*tiger_, bytes + ' '), "too long");
        VERIFY_CONTAINS(refusal_of(*tiger_, replaced(bytes, "1\n", "2\n")), "not of version 1");
    }

    void numbers_that_are_none_are_refused() {
        const Certificate valid = made(tiger_, {.bound = BoundKind::Etib});
        for (const double bad : {std::nan(""), HUGE_VAL, -HUGE_VAL, -1e300}) {
            VERIFY_CONTAINS(refusal_after(valid, [&](Certificate& c) { c.above.values[1] = bad; }),
                            "value 1 is not well formed");
            VERIFY_CONTAINS(refusal_after(valid,
                                          [&](Certificate& c) {
                                              c.above.mixtures =
                                                  with_weight_changed(c.above.mixtures, 0, bad);
                                          }),
                            "mixture 0 is not well formed");
        }
        VERIFY_CONTAINS(refusal_after(valid, [](Certificate& c) { c.upper = std::nan(""); }), "(U7)");
        VERIFY_CONTAINS(refusal_after(valid, [](Certificate& c) { c.above.starts[0].target = 1000; }),
                        "start set 0");
    }

    /// One ulp below the fixed point, the backup is half an ulp above the value, which ordinary rounding can
    /// lose.
    void the_checker_rounds_outward() {
        const ModelPtr model = model_from(
            "discount: 0.5 states: 1 actions: 1 observations: 1 T: * identity O: * uniform R: *:*:*:* 1e-20");
        Certificate claim = Certificate::blank(*model, Objective::discounted(0.5));
        claim.above.values = {claim.upper = 2e-20};
        QCOMPARE(refusal_of(*model, bytes_of(claim), 0.5), "");
        claim.above.values = {claim.upper = std::nextafter(2e-20, 0.0)};
        VERIFY_CONTAINS(refusal_of(*model, bytes_of(claim), 0.5), "no rule gives");
        QCOMPARE(std::fegetround(), FE_TONEAREST);
    }

    void version_1_still_verifies() {
        const std::string bytes = read_whole_file(source_path("tests/fixtures/tiger-1.certificate"));
        QCOMPARE(refusal_of(*tiger_, bytes), "");
        VERIFY_NEAR(proof::read_certificate(bytes).upper, 19.3714, 0.02);
    }
};

BOUNDSCOPE_TEST(CertificateTest);

}  // namespace boundscope::test

#include "certificate_test.moc"
