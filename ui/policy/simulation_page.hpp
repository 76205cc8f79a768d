#pragma once

#include "core/policy/simulation.hpp"
#include "ui/charts/chart_view.hpp"
#include "ui/common/number_edit.hpp"
#include "ui/jobs/job.hpp"
#include "ui/policy/policy_subject.hpp"

namespace boundscope::ui {

/// The policy's simulated return, with its confidence interval, against the certified bounds.
class SimulationPage : public PolicyPage {
public:
    SimulationPage();

private:
    void refresh() override;
    void show_summary(const PolicySubject& subject, const SimulationSummary& summary);

    NumberEdit* episodes_ = new NumberEdit("episodes", count_rule("The number of episodes", 2, 1e7));
    QLabel* status_ = plain_label();
    ChartView* chart_ = new ChartView("simulation");
    HintStack* stack_ = new HintStack(chart_);
    std::uint64_t seed_ = 0;
    Job job_;
};

}  // namespace boundscope::ui
