#include "ui/experiments/sweep_view.hpp"

#include "core/experiment/sweep_file.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {

SweepView::SweepView() {
    table_->fill_width();
    QSplitter* body = split(Qt::Horizontal, {{chart_stack_, 58}, {table_, 42}});
    stack_ = new HintStack(column_in(new QWidget, {summary_, body}, body, 0));
    column_in(this, {stack_}, stack_, 0);
}

void SweepView::set_figure(SweepFigure figure) {
    figure_ = std::move(figure);
    is_earlier_ = false;
    is_table_stale_ = true;
    invalidate();
}

void SweepView::set_points(std::vector<SweepPoint> points) {
    figure_.points = std::move(points);
    is_table_stale_ = true;
    set_live(std::nullopt);
}

void SweepView::set_live(std::optional<SweepPoint> point) {
    figure_.live = std::move(point);
    invalidate();
}

void SweepView::set_earlier(bool is_earlier) {
    is_earlier_ = is_earlier;
    invalidate();
}

QString SweepView::summary() const {
    const std::vector<SweepPoint>& points = figure_.points;
    if (is_earlier_)
        return "This is an earlier sweep, of " + figure_.subject + ". Press Start for the one above.";
    if (const auto failed = std::ranges::find_if(points, [](const SweepPoint& point) { return !point.stop; });
        failed != points.end())
        return "At " + qs(exact_text(failed->at)) + " it failed. " + qs(failed->remark);
    const std::vector<ActionChange> changes = action_changes(points);
    if (changes.size() == 1) return qs(change_text(changes[0]));
    if (!changes.empty()) {
        QString text =
            QString("The first action changes %1 times: ").arg(changes.size()) + qs(changes[0].before);
        for (const ActionChange& change : changes) text += " → " + qs(change.after);
        return text + '.';
    }
    if (std::ranges::any_of(points, [](const SweepPoint& point) { return point.interval.is_infinite(); }))
        return "Where the value is infinite, the plot has no point.";
    const auto has_same_action = [&](const SweepPoint& point) { return point.action == points[0].action; };
    if (points.size() < 2 || points[0].action.empty() || !std::ranges::all_of(points, has_same_action))
        return {};
    return QString(std::ranges::all_of(points, &SweepPoint::is_proven) ? "The best" : "The policy's") +
           " first action is " + qs(points[0].action) + " at each of these points.";
}

void SweepView::refresh() {
    stack_->set_hint(
        figure_.points.empty() && !figure_.live
            ? "What if a number of this model is off? Choose it, and press Start.\n\n"
              "The plot shows the optimal value along the range, where the best first action changes, "
              "and what the present policy would earn if it were kept.\n\n"
              "To vary any other numbers, edit them in the Model tab, and then vary those changes."
            : "");
    set_figure_subject(this, figure_.subject);
    summary_->setText(summary());
    set_alarmed(summary_, !is_earlier_ && !std::ranges::all_of(figure_.points, [](const SweepPoint& point) {
                    return point.stop.has_value();
                }));
    chart_->set_data(sweep_chart(figure_));
    chart_stack_->set_hint(
        chart_->data().series.isEmpty() && !figure_.live ? "No point has a finite value to plot." : "");
    if (!std::exchange(is_table_stale_, false)) return;
    TableContent content = TableContent::of(sweep_table(figure_.points, "At"));
    for (TableColumn& column : content.columns)
        column.is_optional = column.header == "Time" || column.header == "Status";
    table_->set_content(std::move(content));
}

}  // namespace boundscope::ui
