#include "ui/compare/triangle_page.hpp"

namespace boundscope::ui {

TrianglePage::TrianglePage(Findings& findings) : SectionPage(findings) {
    arrange({tighter_, caption("against"), looser_, caption("between"), add_corner("triangle_first"),
             add_corner("triangle_second"), add_corner("triangle_third")},
            map_);
    for (QComboBox* choice : {looser_, tighter_})
        connect(choice, &QComboBox::activated, this, &LazyView::invalidate);
    connect(map_, &TriangleMap::clicked, this, [this](const TriangleSample& sample) {
        if (!findings_.model()) return;
        findings_.select({belief_in_triangle(beliefs_, sample), "a point of the triangle"});
        status_->setText("Selected that belief. The Beliefs tab explains its value.");
    });
}

QString TrianglePage::missing() const {
    const std::size_t bounds = findings_.bounds_and_solver().size();
    const bool has_two = bounds >= (findings_.policy_runs().empty() ? 2U : 1U);
    return has_two
               ? ""
               : "Run two bounds, or a solver, to see their difference over the mixtures of three beliefs.";
}

void TrianglePage::begin(const std::vector<Belief>& corners) {
    const std::vector<Finding> all = findings_.bounds_and_solver();
    const std::vector<PolicyPtr> policies = findings_.policies();
    const QStringList extra = policies.empty() ? QStringList() : QStringList{"Best policy"};
    looser_->offer(all, findings_.baseline(), extra);
    tighter_->offer(all,
                    findings_.bounds().size() > findings_.baseline() + 1
                        ? findings_.bounds().size() - 1
                        : all.size() - 1 + static_cast<std::size_t>(extra.size()),
                    extra);
    std::ranges::copy(corners, beliefs_.begin());
    // In rewards this is always looser minus tighter.
    const bool is_cost = findings_.model()->values() == ValueKind::Cost;
    const QString quantity = (is_cost ? tighter_ : looser_)->currentText() + " minus " +
                             (is_cost ? looser_ : tighter_)->currentText();
    map_->reset(quantity, {corners_[0]->label(28), corners_[1]->label(28), corners_[2]->label(28)});
    status_->setText(
        "Brighter is a larger difference. Point at the triangle to read it; click to select a belief.");

    job_.start([this, all, policies, steps = findings_.steps(), looser = looser_->chosen(),
                tighter = tighter_->chosen(), beliefs = beliefs_](const JobContext& context) {
        const std::vector<BoundPtr> bounds = bounds_at(all, steps);
        const auto value_of = [&](std::size_t chosen, const Belief& belief) {
            return chosen < bounds.size() ? bounds[chosen]->value(belief)
                                          : *best_policy_value(policies, belief);
        };
        const std::vector<TriangleSample> samples = triangle_samples(TriangleMap::steps);
        for (const TriangleSample& sample : samples) {
            if (context.stop().stop_requested()) return;
            const Belief belief = belief_in_triangle(beliefs, sample);
            context.post([this, sample, total = samples.size(),
                          difference = value_of(looser, belief) - value_of(tighter, belief)] {
                map_->set_value(sample, difference);
                show_progress(map_->values().size(), total);
            });
        }
    });
}

}  // namespace boundscope::ui
