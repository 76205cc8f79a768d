#pragma once

#include "core/inspect/survey.hpp"
#include "ui/runs/recomputer.hpp"

namespace boundscope::ui {

/// A finished run, as the inspection views use it.
struct Finding {
    int run = 0;
    QString name;
    QColor colour;
    /// Null only in the list of policies.
    RunResultPtr result;
    /// Solvers only, with the interval that goes with it.
    PolicyPtr policy = {};
    Interval interval = {};

    /// Its bound with these steps to go. It may have to make tables, so it is for workers.
    BoundPtr bound_at(Index steps) const;
};

/// Finding::bound_at of each.
std::vector<BoundPtr> bounds_at(const std::vector<Finding>& findings, Index steps);

/// What the current runs have found, and the belief that the user has picked. Compare and Beliefs both read
/// it, which links their selections.
class Findings : public QObject {
    Q_OBJECT

public:
    struct Selection {
        Belief belief;
        QString name;
        /// Its place in B, where it was picked from there.
        std::optional<Index> member = {};
    };

    explicit Findings(RunList& runs);

    RunList& runs() const { return runs_; }
    Recomputer& recomputer() { return recomputer_; }
    /// RunList::posed_model. While it is null, there are no findings.
    const ModelPtr& model() const { return model_; }
    /// Has the results that current runs have lost recomputed. Each view that needs them calls it. Returns
    /// what the view says while it has nothing to show: `otherwise`, unless they are on their way.
    QString ask_for_results(const QString& otherwise);
    /// Each bound once, in the order of the table of bounds.
    const std::vector<Finding>& bounds() const { return bounds_; }
    const std::vector<Finding>& solvers() const { return solvers_; }
    /// The solvers, and also those runs of which only the policy is at hand.
    const std::vector<Finding>& policy_runs() const { return policy_runs_; }
    /// The bounds, and one solver: the selected one, or else the tightest.
    std::vector<Finding> bounds_and_solver() const;
    /// Each for the chosen steps to go.
    std::vector<PolicyPtr> policies() const;
    /// FIB's place among the bounds; without FIB, the first.
    std::size_t baseline() const;

    /// The steps to go that the views are of: from 1 to the horizon, or 0 without one.
    Index steps() const { return steps_; }
    void set_steps(Index steps);
    /// Grows when the model or the bounds change, but not with the steps to go.
    int revision() const { return revision_; }

    /// Of bounds(). It is null until a worker has made it, which the first call starts.
    std::shared_ptr<const Survey> survey();
    /// What a view says while it has nothing to show; empty when there is a survey.
    QString survey_hint();

    const Selection& selection() const { return selection_; }
    void select(Selection selection);
    void select_member(Index member);

signals:
    void changed();
    void selection_changed();

private:
    void follow();
    void drop_survey();

    RunList& runs_;
    Recomputer recomputer_;
    ModelPtr model_;
    std::uint64_t fingerprint_ = 0;
    std::optional<Objective> objective_;
    Index steps_ = 0;
    int revision_ = 0;
    std::vector<Finding> bounds_;
    std::vector<Finding> solvers_;
    std::vector<Finding> policy_runs_;
    std::shared_ptr<const Survey> survey_;
    bool is_survey_asked_for_ = false;
    bool has_survey_failed_ = false;
    bool was_busy_ = false;
    Selection selection_;
    Job surveyor_;
};

}  // namespace boundscope::ui
