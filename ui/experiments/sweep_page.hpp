#pragma once

#include "ui/document/model_document.hpp"
#include "ui/experiments/batch_controls.hpp"
#include "ui/experiments/sweep_form.hpp"
#include "ui/experiments/sweep_view.hpp"
#include "ui/runs/run_list.hpp"

namespace boundscope::ui {

/// The open model, solved along one of its numbers or between two of its versions.
class SweepPage : public LazyView {
public:
    SweepPage(ModelDocument& document, const RunList& runs);

    SweepForm& form() { return *form_; }
    void stop() { controls_.runner().request_stop(); }
    void open_results(const QString& path);
    void blend_with(const QString& path);

private:
    /// The form's sweep, checked, with what its file holds.
    struct Plan {
        Sweep sweep;
        QString problem = {};
        QString file = {};
        std::vector<double> places = {};
        std::vector<SweepPoint> points = {};
    };

    static Plan planned(Sweep sweep);
    void follow_subject();
    void refresh() override;
    void offer_to_form();
    std::vector<BlendPartner> partners() const;
    void refuse(const QString& problem);
    void follow_form();
    void take_plan(Plan plan);
    SweepFigure figure_of_plan() const;
    void start();
    std::vector<SweepPoint> work(const Plan& plan, const JobContext& context);
    void show_points(const std::vector<SweepPoint>& points);
    void save_results_as();
    void copy_command();

    ModelDocument& document_;
    const RunList& runs_;
    SweepForm* form_ = new SweepForm;
    SweepView* view_ = new SweepView;
    BatchControls controls_;
    /// What the form was last offered.
    VersionPtr version_;
    std::optional<Objective> objective_;
    std::vector<VersionPtr> offered_partners_;
    std::optional<SweepBase> base_;
    std::optional<BlendPartner> file_partner_;
    std::optional<Plan> plan_;
    /// Start was pressed while the plan was still being checked.
    bool starts_when_planned_ = false;
    /// Results from a file stay until the user changes something.
    bool shows_opened_ = false;
    Job preparer_;
    Job planner_;
};

}  // namespace boundscope::ui
