#pragma once

#include <QTimer>
#include <map>

#include "ui/charts/chart_view.hpp"
#include "ui/compare/section_page.hpp"

namespace boundscope::ui {

/// Every bound, and the best policy's value and action, along the line between two beliefs.
class SlicePage : public SectionPage {
public:
    explicit SlicePage(Findings& findings);

private:
    QString missing() const override;
    void begin(const std::vector<Belief>& corners) override;
    void add_sample(double share, const std::vector<double>& values, std::optional<Index> action);
    /// With a band behind the curves wherever the best policy takes one action.
    void redraw();

    std::vector<Belief> ends_;
    ChartData data_;
    /// By share of the way. Nothing where the policy has no answer.
    std::map<double, std::optional<Index>> actions_;
    ModelPtr model_;
    QTimer redraw_delay_;
    ChartView* chart_ = new ChartView("slice");
};

}  // namespace boundscope::ui
