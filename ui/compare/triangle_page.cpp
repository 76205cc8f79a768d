#include "ui/compare/triangle_page.hpp"

#include "ui/common/text.hpp"
#include "ui/policy/action_colours.hpp"

namespace boundscope::ui {

TrianglePage::TrianglePage(Findings& findings) : SectionPage(findings) {
    arrange({tighter_, caption("against"), looser_, caption("between"), add_corner("triangle_first"),
             add_corner("triangle_second"), add_corner("triangle_third")},
            row_of({map_, actions_}));
    for (QComboBox* choice : {looser_, tighter_})
        connect(choice, &QComboBox::activated, this, &LazyView::invalidate);
    const auto select = [this](const TriangleSample& sample) {
        if (!findings_.model()) return;
        findings_.select({belief_in_triangle(beliefs_, sample), "a point of the triangle"});
        status_->setText(
            "Selected that belief. Beliefs explains its value, and Policy says what to do there.");
    };
    for (TriangleMap* map : {map_, actions_}) {
        map->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
        connect(map, &TriangleMap::clicked, this, select);
    }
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
    const std::array labels{corners_[0]->label(28), corners_[1]->label(28), corners_[2]->label(28)};
    map_->reset(quantity, labels);
    actions_->reset("The best policy's action", labels);
    actions_->setVisible(!policies.empty());
    status_->setText(QString("Brighter is a larger difference") +
                     (findings_.runs().objective()->has_goal() ? ", and grey an infinite one" : "") +
                     ". Point at a triangle to read it; click to select a belief.");

    job_.start([this, all, policies, model = findings_.model(), objective = *findings_.runs().objective(),
                steps = findings_.steps(), looser = looser_->chosen(), tighter = tighter_->chosen(),
                beliefs = beliefs_](const JobContext& context) {
        const std::vector<BoundPtr> bounds = bounds_at(all, steps);
        const std::vector<TriangleSample> samples = triangle_samples(TriangleMap::steps);
        for (const TriangleSample& sample : samples) {
            if (context.stop().stop_requested()) return;
            const Belief belief = belief_in_triangle(beliefs, sample);
            const std::optional<PolicyReading> reading =
                best_policy_reading(*model, objective, policies, belief);
            const auto value_of = [&](std::size_t chosen) {
                return chosen < bounds.size() ? bounds[chosen]->value(belief) : reading->value;
            };
            context.post([this, sample, model, reading, total = samples.size(),
                          difference = excess(value_of(looser), value_of(tighter))] {
                if (reading) add_action(sample, reading->action, *model);
                map_->set_value(sample, difference);
                show_progress(map_->values().size(), total);
            });
        }
    });
}

void TrianglePage::add_action(const TriangleSample& sample, std::optional<Index> action, const Pomdp& model) {
    actions_->set_class(sample, action ? *action : model.action_count(),
                        action ? TriangleMap::Class{qs(model.actions()[*action]), colour_of_action(*action)}
                               : TriangleMap::Class{"no answer", {}});
}

}  // namespace boundscope::ui
