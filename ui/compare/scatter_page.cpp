#include "ui/compare/scatter_page.hpp"

#include <QTimer>
#include <cmath>

#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {

namespace {

/// In the file's terms.
Range finite_range_of(const std::vector<double>& rewards, const Pomdp& model) {
    std::optional<Range> range;
    for (const double reward : rewards) {
        const double value = model.in_file_terms(reward);
        if (!std::isfinite(value)) continue;
        range =
            range ? Range{std::min(range->low, value), std::max(range->high, value)} : Range{value, value};
    }
    return range.value_or(Range());
}

QString note_on_infinite_points(const ChartData& chart) {
    const auto is_infinite = [](QPointF point) { return std::isinf(point.x()) || std::isinf(point.y()); };
    qsizetype count = 0;
    for (const Series& series : chart.series)
        count = std::max(count, std::ranges::count_if(series.points, is_infinite));
    if (count == 0) return {};
    return ". Not drawn: " + qs(counted(static_cast<std::size_t>(count), "belief")) +
           " with an infinite value.";
}

}  // namespace

ScatterPage::ScatterPage(Findings& findings, const std::function<void()>& explain) : findings_(findings) {
    QSplitter* charts =
        split(Qt::Horizontal, {{values_, 1}, {split(Qt::Vertical, {{gains_, 58}, {places_, 42}}), 1}});
    QWidget* choices = row_of({compared_, caption("against"), reference_,
                               faint_label("Each point is a one-step belief. Click one to select it.")});
    QWidget* footer = row_of({selected_, button("Why this value?", this, explain,
                                                "Opens the selected belief's backup in the Beliefs tab.")});
    stack_ = new HintStack(column_in(new QWidget, {choices, charts, footer}, charts, 0));
    column_in(this, {stack_}, stack_, 0);
    connect(&findings, &Findings::changed, this, &LazyView::invalidate);
    connect(&findings, &Findings::selection_changed, this, &LazyView::invalidate);
    for (QComboBox* choice : {compared_, reference_})
        connect(choice, &QComboBox::activated, this, &LazyView::invalidate);
    for (ChartView* chart : {values_, gains_}) {
        connect(chart, &ChartView::clicked, this,
                [this](int, qsizetype member) { findings_.select_member(static_cast<Index>(member)); });
    }
}

void ScatterPage::refresh() {
    const std::vector<Finding>& bounds = findings_.bounds();
    const QString lack = findings_.ask_for_results(
        "Run two or more bounds, to see them against each other at every one-step belief.");
    const QString hint = bounds.size() < 2 ? lack : findings_.survey_hint();
    stack_->set_hint(hint);
    if (!hint.isEmpty()) return;
    const std::shared_ptr<const Survey> survey = findings_.survey();
    const ModelPtr model = findings_.model();
    compared_->offer(bounds, bounds.size(), {"All bounds"});
    reference_->offer(bounds, findings_.baseline());
    const std::size_t reference = reference_->chosen();
    const QString side = qs(bound_side(model->values()));
    ChartData values{{bounds[reference].name}, {capitalised(side) + " bound"}, {}};
    ChartData gains{{"Entropy of the belief (nats)"}, {"Tighter than " + bounds[reference].name + " by"}, {}};
    const std::optional<Index> selected = survey->members->find(findings_.selection().belief);
    for (std::size_t bound = 0; bound < bounds.size(); ++bound) {
        if (compared_->chosen() == bounds.size() ? bound == reference : bound != compared_->chosen())
            continue;
        Series against{.name = bounds[bound].name,
                       .colour = bounds[bound].colour,
                       .mark = Mark::Points,
                       .group = bounds[bound].name};
        Series gain = against;
        against.rounding = model->values() == ValueKind::Cost ? Rounding::Down : Rounding::Up;
        for (Index member = 0; member < survey->members->size(); ++member) {
            const double theirs = survey->values[reference][member];
            against.points.push_back(
                {model->in_file_terms(theirs), model->in_file_terms(survey->values[bound][member])});
            gain.points.push_back({survey->entropies[member], excess(theirs, survey->values[bound][member])});
        }
        if (selected) values.highlights.push_back(against.points[*selected]);
        if (selected) gains.highlights.push_back(gain.points[*selected]);
        values.series.push_back(against);
        gains.series.push_back(gain);
    }
    for (qsizetype i = 0; i < values.series.size(); ++i)
        values.series[i].halo = gains.series[i].halo =
            2.0 * static_cast<double>(values.series.size() - 1 - i);
    values.key = gains.key =
        "Each point is a one-step belief. Dotted: where a bound equals " + bounds[reference].name + '.';
    const auto [low, high] = finite_range_of(survey->values[reference], *model);
    values.series.push_back({.name = "Equal",
                             .colour = {},
                             .mark = Mark::Dotted,
                             .points = {{low, low}, {high, high}},
                             .group = "Equal",
                             .width = 1.2,
                             .is_guide = true});
    gains.series.push_back({.name = "Equal",
                            .colour = {},
                            .mark = Mark::Dotted,
                            .points = {{0, 0}, {std::ranges::max(survey->entropies), 0}},
                            .width = 1.2,
                            .is_guide = true});
    const auto namer = [survey, model](qsizetype member) {
        return qs(describe_origin(survey->members->origin(static_cast<Index>(member)), *model));
    };
    values_->set_point_namer(namer);
    values_->set_data(values);
    // Drawing both crowds of points in one go would hold the window up for long enough to be felt.
    QTimer::singleShot(10, gains_, [this, namer, gains] {
        gains_->set_point_namer(namer);
        gains_->set_data(gains);
    });
    const std::size_t mapped = std::min(compared_->chosen(), bounds.size() - 1);
    places_->setVisible(model->map().has_value());
    if (model->map())
        places_->set_values(model, survey->gain_by_state(reference, mapped),
                            bounds[mapped].name + "'s gain by place");
    selected_->setText("Selected: " + findings_.selection().name + note_on_infinite_points(values));
}

}  // namespace boundscope::ui
