#pragma once

#include "ui/charts/triangle_map.hpp"
#include "ui/compare/section_page.hpp"
#include "ui/runs/finding_choice.hpp"

namespace boundscope::ui {

/// The difference between two bounds, or a bound and the best policy, over the mixtures of three beliefs.
/// Beside it, where that policy takes each action.
class TrianglePage : public SectionPage {
public:
    explicit TrianglePage(Findings& findings);

private:
    QString missing() const override;
    void begin(const std::vector<Belief>& corners) override;
    void add_action(const TriangleSample& sample, std::optional<Index> action, const Pomdp& model);

    std::array<Belief, 3> beliefs_;
    FindingChoice* looser_ = new FindingChoice;
    FindingChoice* tighter_ = new FindingChoice;
    TriangleMap* map_ = new TriangleMap("triangle");
    TriangleMap* actions_ = new TriangleMap("triangle-actions");
};

}  // namespace boundscope::ui
