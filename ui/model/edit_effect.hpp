#pragma once

#include <QFrame>

#include "ui/common/widgets.hpp"
#include "ui/document/model_document.hpp"
#include "ui/runs/run_list.hpp"

namespace boundscope::ui {

/// Solves the model quickly after each valid edit, and shows the optimum before and after. The bounds alone
/// would mislead: they can be blind to a better sensor.
///
/// Before is the version that was last opened, saved, or run by the user, so that a change of several cells
/// counts as one.
class EditEffect : public QFrame {
public:
    EditEffect(ModelDocument& document, RunList& runs);

    void set_solves(bool solves) { solves_ = solves; }

private:
    class Bars;
    struct Subject {
        VersionPtr version;
        Objective objective;

        bool is_same_as(const VersionPtr& other, const std::optional<Objective>& under) const;
        /// Whether their values can be set against each other.
        bool asks_the_same_as(const Subject& other) const;
    };

    void follow_version(bool is_after_edit);
    void follow_runs();
    void start_afresh();
    std::vector<const RunEntry*> runs_of(const Subject& subject) const;
    void solve_before();
    void solve_after();
    void narrow_before(const Interval& found);
    void show_intervals();

    ModelDocument& document_;
    RunList& runs_;
    bool solves_ = true;
    /// The last version, valid or not, that this has taken note of.
    VersionPtr seen_;
    /// The last that could be run, and whether it is to be the next `before_`.
    std::optional<Subject> latest_;
    bool is_latest_anchored_ = true;
    std::optional<Subject> before_;
    /// It outlasts the runs that it comes from.
    Interval before_interval_;
    bool is_before_solved_ = false;
    Job solver_{Lane::Timed};

    QLabel* before_name_ = caption({});
    QLabel* after_name_ = caption({});
    QLabel* before_text_ = caption({});
    QLabel* after_text_ = caption({});
    QLabel* verdict_ = new LineLabel("edit_verdict");
    Bars* bars_;
};

/// "rose by 15.9 to 16.3", rounded outward; empty while an end is missing or infinite.
QString change_in_words(const Interval& before, const Interval& after);

}  // namespace boundscope::ui
