#include "core/lp/glpk_solver.hpp"

#include <glpk.h>

#include <algorithm>
#include <csetjmp>

#include "core/support/memory.hpp"

namespace boundscope {
namespace {

/// Most programs fit in this much, so they need not ask the budget, which reads a system file.
constexpr std::size_t first_allowance_megabytes = 4;
/// A larger factor repeats less work, and gives up further from the real limit.
constexpr std::size_t allowance_growth = 2;

/// GLPK keeps an environment per thread. It aborts on an error, such as a lack of memory, unless a hook jumps
/// out and the environment is then freed with all that it holds.
class GlpkEnvironment {
public:
    GlpkEnvironment() = default;
    ~GlpkEnvironment() { glp_free_env(); }
    GlpkEnvironment(const GlpkEnvironment&) = delete;
    GlpkEnvironment& operator=(const GlpkEnvironment&) = delete;

    /// False after an error. The jump runs no destructors, so `work` must own nothing while it calls GLPK.
    template <class Work>
    bool attempt(std::size_t megabytes, const Work& work) {
        if (glp_init_env() > 1) return false;
        glp_term_hook([](void*, const char*) { return 1; },
                      nullptr);  // errors are printed even when it is off
        glp_error_hook([](void* self) { std::longjmp(static_cast<GlpkEnvironment*>(self)->way_out_, 1); },
                       this);
        glp_mem_limit(static_cast<int>(megabytes));
        if (setjmp(way_out_) != 0) {
            glp_free_env();
            return false;
        }
        work();
        return true;
    }

private:
    std::jmp_buf way_out_{};
};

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

    glp_prob* build() {
        glp_prob* problem = glp_create_prob();
        glp_set_obj_dir(problem, GLP_MAX);
        glp_add_rows(problem, static_cast<int>(program_.capacity.size()));
        for (std::size_t i = 0; i < scales_.size(); ++i) add_column(problem, i);
        for (Index row = 0; row < program_.capacity.size(); ++row) {
            const int number = static_cast<int>(row) + 1;
            glp_set_row_bnds(problem, number, GLP_UP, 0.0, program_.capacity[row] / row_size(row));
            if (program_.penalties.empty()) continue;
            rows_.assign({0, number});
            entries_.assign({0.0, -1.0});
            append(problem, -program_.penalties[row] * row_size(row));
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

    void add_column(glp_prob* problem, std::size_t i) {
        const SparseView column = (*program_.columns)[scales_.indices[i]];
        rows_.assign(1, 0);  // GLPK counts from 1
        entries_.assign(1, 0.0);
        for (std::size_t k = 0; k < column.size(); ++k) {
            const double entry = column.values[k] * scales_.values[i] / row_size(column.indices[k]);
            if (entry < 1e-12) continue;  // it would only ruin the factorisation; repair makes up for it
            rows_.push_back(static_cast<int>(column.indices[k]) + 1);
            entries_.push_back(entry);
        }
        append(problem, program_.gains[scales_.indices[i]] * scales_.values[i]);
    }

    void append(glp_prob* problem, double gain) const {
        const int number = glp_add_cols(problem, 1);
        glp_set_col_bnds(problem, number, GLP_LO, 0.0, 0.0);
        glp_set_obj_coef(problem, number, gain / gain_unit_);
        glp_set_mat_col(problem, number, static_cast<int>(rows_.size()) - 1, rows_.data(), entries_.data());
    }

    const PackingProgram& program_;
    SparseVector scales_;
    double gain_unit_ = 0.0;
    /// The column that is appended next.
    std::vector<int> rows_;
    std::vector<double> entries_;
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
    thread_local GlpkEnvironment environment;
    solution.weights.clear();
    solution.prices.assign(program.capacity.size(), 0.0);
    ScaledProblem scaled(program);
    if (scaled.is_empty()) return true;
    bool is_optimal = false;
    const auto solve = [&] {
        glp_prob* problem = scaled.build();
        is_optimal = run_in_stints(problem, budget);
        scaled.read(problem, solution);
        glp_delete_prob(problem);
    };
    for (std::size_t megabytes = first_allowance_megabytes; !environment.attempt(megabytes, solve);) {
        megabytes *= allowance_growth;
        const std::size_t bytes = megabytes * megabyte;
        const bool has_room =
            budget != nullptr ? !budget->exhausted() && budget->could_spare(bytes) : bytes <= free_bytes();
        if (!has_room) return false;
    }
    return is_optimal;
}

}  // namespace boundscope
