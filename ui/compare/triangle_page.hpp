#pragma once

#include "ui/charts/triangle_map.hpp"
#include "ui/compare/section_page.hpp"
#include "ui/runs/finding_choice.hpp"

namespace boundscope::ui {

/// The difference between two bounds, or a bound and the best policy, over the mixtures of three beliefs.
class TrianglePage : public SectionPage {
public:
    explicit TrianglePage(Findings& findings);

private:
    QString missing() const override;
    void begin(const std::vector<Belief>& corners) override;

    std::array<Belief, 3> beliefs_;
    FindingChoice* looser_ = new FindingChoice;
    FindingChoice* tighter_ = new FindingChoice;
    TriangleMap* map_ = new TriangleMap;
};

}  // namespace boundscope::ui
