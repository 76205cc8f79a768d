#include "core/lp/glpk_solver.hpp"

#include <glpk.h>

#include <algorithm>
#include <memory>

namespace boundscope {
namespace {

/// GLPK keeps an environment per thread.
struct GlpkEnvironment {
    GlpkEnvironment() { glp_term_out(GLP_OFF); }
    ~GlpkEnvironment() { glp_free_env(); }
};

using GlpkProblem = std::unique_ptr<glp_prob, decltype(&glp_delete_prob)>;

/// GLPK's tolerances are absolute, so it is given capacities of 1, columns whose largest entry is 1, and a
/// largest gain of 1. Only columns that gain take part.
class ScaledProblem {
public:
    explicit ScaledProblem(const PackingProgram& program) : program_(program) {
        for (Index j = 0; j < program.gains.size(); ++j) {
            if (!(program.gains[j] > 0.0)) continue;
            const SparseView column = (*program.columns)[j];
            double scale = 1e300;
            for (std::size_t k = 0; k < column.size(); ++k) {
                scale = std::min(scale, row_size(column.indices[k]) / column.values[k]);
            }
            scales_.push_back(j, scale);
            gain_unit_ = std::max(gain_unit_, program.gains[j] * scale);
        }
    }

    bool is_empty() const { return !(gain_unit_ > 0.0); }

    GlpkProblem build() const {
        GlpkProblem problem(glp_create_prob(), glp_delete_prob);
        glp_set_obj_dir(problem.get(), GLP_MAX);
        glp_add_rows(problem.get(), static_cast<int>(program_.capacity.size()));
        for (std::size_t i = 0; i < scales_.size(); ++i) add_column(problem.get(), i);
        for (Index row = 0; row < program_.capacity.size(); ++row) {
            const int number = static_cast<int>(row) + 1;
            glp_set_row_bnds(problem.get(), number, GLP_UP, 0.0, program_.capacity[row] / row_size(row));
            if (program_.penalties.empty()) continue;
            append(problem.get(), {0, number}, {0.0, -1.0}, -program_.penalties[row] * row_size(row));
        }
        return problem;
    }

    void read(glp_prob* problem, PackingSolution& solution) const {
        for (std::size_t i = 0; i < scales_.size(); ++i) {
            const double weight = glp_get_col_prim(problem, static_cast<int>(i) + 1) * scales_.values[i];
            if (weight > 0.0) solution.weights.push_back(scales_.indices[i], weight);
        }
        for (Index row = 0; row < program_.capacity.size(); ++row) {
            solution.prices[row] =
                glp_get_row_dual(problem, static_cast<int>(row) + 1) * gain_unit_ / row_size(row);
        }
    }

private:
    double row_size(Index row) const {
        return program_.capacity[row] + (program_.penalties.empty() ? 0.0 : 1e-3);
    }

    void add_column(glp_prob* problem, std::size_t i) const {
        const SparseView column = (*program_.columns)[scales_.indices[i]];
        std::vector<int> rows{0};  // GLPK counts from 1
        std::vector<double> entries{0.0};
        for (std::size_t k = 0; k < column.size(); ++k) {
            const double entry = column.values[k] * scales_.values[i] / row_size(column.indices[k]);
            if (entry < 1e-12) continue;  // it would only ruin the factorisation; repair makes up for it
            rows.push_back(static_cast<int>(column.indices[k]) + 1);
            entries.push_back(entry);
        }
        append(problem, rows, entries, program_.gains[scales_.indices[i]] * scales_.values[i]);
    }

    void append(glp_prob* problem, const std::vector<int>& rows, const std::vector<double>& entries,
                double gain) const {
        const int number = glp_add_cols(problem, 1);
        glp_set_col_bnds(problem, number, GLP_LO, 0.0, 0.0);
        glp_set_obj_coef(problem, number, gain / gain_unit_);
        glp_set_mat_col(problem, number, static_cast<int>(rows.size()) - 1, rows.data(), entries.data());
    }

    const PackingProgram& program_;
    SparseVector scales_;
    double gain_unit_ = 0.0;
};

/// GLPK cannot be cancelled, so it works in short stints that each continue from the last basis.
bool run_in_stints(glp_prob* problem, Budget* budget) {
    glp_smcp options;
    glp_init_smcp(&options);
    options.msg_lev = GLP_MSG_OFF;
    options.tol_bnd = 1e-9;
    options.tol_dj = 1e-9;
    options.it_lim = 200;
    const int most_stints = 5 + glp_get_num_rows(problem) / 4;
    for (int stint = 0; stint < most_stints && (budget == nullptr || !budget->exhausted()); ++stint) {
        const int outcome = glp_simplex(problem, &options);
        if (outcome != GLP_EITLIM) return outcome == 0 && glp_get_status(problem) == GLP_OPT;
    }
    return false;
}

}  // namespace

bool solve_with_glpk(const PackingProgram& program, PackingSolution& solution, Budget* budget) {
    thread_local const GlpkEnvironment environment;
    solution.weights.clear();
    solution.prices.assign(program.capacity.size(), 0.0);
    const ScaledProblem scaled(program);
    if (scaled.is_empty()) return true;
    const GlpkProblem problem = scaled.build();
    const bool is_optimal = run_in_stints(problem.get(), budget);
    scaled.read(problem.get(), solution);
    return is_optimal;
}

}  // namespace boundscope
