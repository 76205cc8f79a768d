#include "ui/compare/overview_page.hpp"

#include <QHeaderView>
#include <cmath>

#include "core/formats/text/words.hpp"
#include "core/inspect/sections.hpp"
#include "core/run/paper_figures.hpp"
#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"
#include "ui/runs/goal_notes.hpp"
#include "ui/runs/run_groups.hpp"

namespace boundscope::ui {

/// In the file's terms. For the whole horizon it rests on curves alone, so reopened runs take part.
struct OverviewPage::Standing {
    ValueKind values = ValueKind::Reward;
    std::vector<const RunEntry*> bounds;
    /// The bounds that have no finite value, and so no bar.
    QStringList unbounded;
    const RunEntry* baseline = nullptr;
    std::optional<double> policy;
    /// Only for fewer steps than the horizon.
    const HorizonProfile::Sample* shorter = nullptr;
    /// " over 3 steps"; empty without a horizon.
    QString extent;

    double value(const RunEntry& entry) const {
        return shorter != nullptr ? shorter->bounds[entry.id] : *bound_of(entry.interval(), values);
    }
    std::optional<double> share(const RunEntry& entry) const {
        return policy ? share_closed(value(*baseline), value(entry), *policy) : std::nullopt;
    }
    QString text(const RunEntry& entry, int digits) const {
        return qs((values == ValueKind::Cost ? lower_text : upper_text)(value(entry), digits));
    }
    Rounding outward() const { return values == ValueKind::Cost ? Rounding::Down : Rounding::Up; }
    QString share_text(const RunEntry& entry) const {
        return share(entry) ? QString("%1%").arg(qRound(100 * *share(entry))) : QString();
    }
    QString share_title() const { return baseline->name() + "'s gap closed"; }
};

OverviewPage::OverviewPage(Findings& findings)
    : findings_(findings), runs_(findings.runs()), profile_(findings) {
    QSplitter* charts = split(Qt::Horizontal, {{bars_, 1}, {side_charts(), 1}});
    stack_ = new HintStack(column_in(new QWidget, {charts, table_, note_}, charts, 0));
    note_->setObjectName("overview_note");
    column_in(this, {stack_}, stack_, 0);
    table_->horizontalHeader()->setStretchLastSection(true);
    for (const auto signal : {&RunList::changed, &RunList::selection_changed})
        connect(&runs_, signal, this, &LazyView::invalidate);
    connect(&findings, &Findings::changed, this, &LazyView::invalidate);
    connect(&profile_, &HorizonProfile::grown, this, &LazyView::invalidate);
    connect(&profile_, &HorizonProfile::failed, stack_, &HintStack::set_hint);
    for (ChartView* chart : {bars_, costs_}) connect(chart, &ChartView::clicked, &runs_, &RunList::select);
    connect(table_, &QTableView::clicked, this, [this](const QModelIndex& index) {
        runs_.select(row_runs_.at(static_cast<std::size_t>(index.row())));
    });
}

QWidget* OverviewPage::side_charts() {
    against_->setObjectName("overview_against");
    against_->addItems({"Against the horizon", "Against computing time"});
    side_->addWidget(horizons_);
    side_->addWidget(costs_);
    connect(against_, &QComboBox::activated, this, &LazyView::invalidate);
    connect(horizons_, &ChartView::clicked, this, [this](int run, qsizetype point) {
        const QList<Series>& all = horizons_->data().series;
        const auto series = std::ranges::find(all, run, &Series::id);
        if (series != all.end()) findings_.set_steps(static_cast<Index>(series->points.value(point).x()));
    });
    QWidget* choice = row_of({against_, faint_label("Click a curve to choose the steps to go.")});
    choice->setToolTip(
        as_tooltip("A solver works for the whole horizon. For shorter ones its bound and its policy's value "
                   "are true, but can be loose."));
    return column_in(new QWidget, {choice, side_}, side_, 0);
}

OverviewPage::Standing OverviewPage::standing() const {
    Standing standing;
    standing.values = runs_.values();
    const double sign = standing.values == ValueKind::Cost ? -1.0 : 1.0;
    for (const RunEntry* entry : runs_.current()) {
        if (!entry->is_shown || !entry->record.spec) continue;
        const bool is_done_bound = !entry->is_solver() && entry->state == RunState::Ended;
        const bool has_bar = bound_of(entry->interval(), standing.values) && !entry->is_infinite();
        if (is_done_bound && !has_bar) standing.unbounded.push_back(entry->name());
        if (is_done_bound && has_bar &&
            (entry->record.remark.empty() || entry->record.stop == StopReason::Converged ||
             entry->record.stop == StopReason::PrecisionLimit ||
             (entry->result && entry->result->reached == entry->record.spec->bound)))
            standing.bounds.push_back(entry);
        const std::optional<double> policy = policy_value_of(entry->interval(), standing.values);
        if (policy && std::isfinite(*policy) &&
            (!standing.policy || sign * *policy > sign * *standing.policy))
            standing.policy = policy;
    }
    if (runs_.horizon() > 0) standing.extent = " over " + qs(counted(findings_.steps(), "step"));
    if (findings_.steps() == runs_.horizon()) return standing;
    standing.shorter = profile_.at(findings_.steps());
    standing.policy = standing.shorter != nullptr ? standing.shorter->policy : std::nullopt;
    std::erase_if(standing.bounds, [this](const RunEntry* entry) {
        return std::ranges::count(findings_.bounds(), entry->id, &Finding::run) == 0;
    });
    return standing;
}

void OverviewPage::refresh() {
    const bool is_finite = runs_.horizon() > 0;
    QString lack = "Choose some bounds in the toolbar and press Run (F5), to see them side by side.";
    if (is_finite) lack = findings_.ask_for_results(lack);
    profile_.update();
    against_->parentWidget()->setVisible(is_finite);
    side_->setCurrentWidget(is_finite && against_->currentIndex() == 0 ? horizons_ : costs_);
    Standing standing = this->standing();
    QString note = note_on_waiting(runs_);
    if (!standing.unbounded.isEmpty()) {
        lack = infinite_optimum_in_words(BestInterval::of(runs_.current()).interval, *runs_.objective(),
                                         standing.values);
        if (lack.isEmpty()) lack = "There is no finite bound from " + standing.unbounded.join(", ") + '.';
        note = (lack + ' ' + note).trimmed();
    }
    note_->setText(note);
    note_->setVisible(!note.isEmpty());
    stack_->set_hint(standing.bounds.empty() ? lack : "");
    if (standing.bounds.empty()) return;
    if (is_finite) horizons_->set_data(profile_.chart());
    // Until the worker has these steps, the last ones stay, under their own titles.
    if (findings_.steps() != runs_.horizon() && standing.shorter == nullptr) return;
    const auto kind_of = [](const RunEntry* entry) { return entry->record.spec->bound; };
    std::ranges::stable_sort(standing.bounds, {}, kind_of);
    const auto fib = std::ranges::find(standing.bounds, BoundKind::Fib, kind_of);
    standing.baseline = fib != standing.bounds.end() ? *fib : standing.bounds.front();
    show_bars(standing);
    show_costs(standing);
    show_table(standing);
}

void OverviewPage::show_bars(const Standing& standing) {
    ChartData data{{}, {runs_.value_title() + standing.extent}, {}};
    std::vector<double> values;
    values.reserve(standing.bounds.size());
    for (const RunEntry* entry : standing.bounds) values.push_back(standing.value(*entry));
    const bool is_cost = standing.values == ValueKind::Cost;
    const auto [least, most] = std::ranges::minmax(values);
    const double spread = std::max(most - least, 0.05 * std::abs(most) + 1e-9);
    const bool is_probability = runs_.objective() && runs_.objective()->is_probability();
    const double far = is_cost ? most + spread : least - spread;
    const double base = standing.policy.value_or(is_probability ? std::clamp(far, 0.0, 1.0) : far);
    const double tip = is_cost ? least : most;
    const double height = std::abs(tip - base) > 1e-9 ? tip - base : (is_cost ? -spread : spread);
    const auto [low, high] =
        std::minmax({base - (standing.policy ? 0.06 : 0.0) * height, base + 1.2 * height});
    data.y.fit = {low, high};
    for (const RunEntry* entry : standing.bounds) {
        const auto x = static_cast<double>(data.x.categories.size());
        data.x.categories.push_back(entry->name());
        data.series.push_back({.name = entry->name(),
                               .colour = entry->colour(),
                               .mark = Mark::Bars,
                               .points = {{x, standing.value(*entry)}},
                               .other_edge = {{x, base}},
                               .rounding = standing.outward(),
                               .labels = {standing.text(*entry, 4)},
                               .id = entry->id});
        if (entry->id == runs_.selected())
            data.highlights.push_back({x, (standing.value(*entry) + base) / 2});
    }
    if (standing.policy) {
        const QString name = "Best policy: " + qs((is_cost ? upper_text : lower_text)(base, 4));
        data.series.push_back({.name = "Best policy",
                               .colour = {},
                               .mark = Mark::Dashed,
                               .points = {{-1.0, base}, {100.0, base}},
                               .group = name,
                               .width = 1.5,
                               .is_guide = true});
    }
    data.key = "Bars: " + qs(bound_side(standing.values)) + " bounds at the start." +
               (standing.policy ? " Dashed: what the best policy achieves." : "");
    bars_->set_data(data);
}

void OverviewPage::show_costs(const Standing& standing) {
    const bool has_shares = standing.share(*standing.baseline).has_value();
    ChartData data{{"Time (s)", true},
                   {has_shares ? standing.share_title() + " (%)" : runs_.value_title() + standing.extent},
                   {}};
    Range times{1e9, 0.0};
    Range shares{0.0, 1.0};
    for (const RunEntry* entry : standing.bounds) {
        const QPointF point(std::max(entry->seconds(), 1e-6),
                            has_shares ? 100 * *standing.share(*entry) : standing.value(*entry));
        data.series.push_back({.name = entry->name(),
                               .colour = entry->colour(),
                               .mark = Mark::Points,
                               .points = {point},
                               .rounding = has_shares ? Rounding::Nearest : standing.outward(),
                               .labels = {entry->name()},
                               .id = entry->id});
        if (entry->id == runs_.selected()) data.highlights.push_back(point);
        times = {std::min(times.low, point.x()), std::max(times.high, point.x())};
        shares = {std::min(shares.low, point.y()), std::max(shares.high, point.y())};
    }
    data.x.fit = {times.low / 2, times.high * 3};
    if (has_shares) data.y.fit = {shares.low - 0.08 * shares.span(), shares.high + 0.15 * shares.span()};
    costs_->set_data(data);
}

void OverviewPage::show_table(const Standing& standing) {
    const std::string benchmark =
        runs_.objective() == Objective::discounted(paper_discount) ? runs_.version()->benchmark() : "";
    TextTable table{{"Bound",
                     capitalised(qs(bound_side(standing.values))).toStdString() + " bound" +
                         standing.extent.toStdString(),
                     standing.share_title().toStdString(), "Time"},
                    {}};
    if (!benchmark.empty()) table.headers.insert(table.headers.end(), {"Paper's value", "Paper's time"});
    table.headers.emplace_back("Status");
    const std::string lack_of_share =
        runs_.objective() && runs_.objective()->has_goal() ? "needs a policy that arrives" : "needs a solver";
    row_runs_.clear();
    for (const RunEntry* entry : standing.bounds) {
        std::vector<std::string> row{
            entry->record.name, standing.text(*entry, 6).toStdString(),
            standing.policy ? standing.share_text(*entry).toStdString() : lack_of_share,
            duration_text(entry->seconds())};
        for (const char* quantity : {"value", "time"}) {
            if (!benchmark.empty())
                row.push_back(paper_figure(benchmark, entry->record.spec->bound, std::nullopt, quantity));
        }
        row.push_back(entry->status().toStdString());
        table.add_row(row);
        row_runs_.push_back(entry->id);
    }
    table_->set_content(TableContent::of(table));
    const int rows = std::min(static_cast<int>(row_runs_.size()), 6);
    table_->setFixedHeight(table_->horizontalHeader()->sizeHint().height() +
                           rows * table_->verticalHeader()->defaultSectionSize() + 4);
    const auto selected = std::ranges::find(row_runs_, runs_.selected());
    if (selected != row_runs_.end()) table_->selectRow(static_cast<int>(selected - row_runs_.begin()));
}

}  // namespace boundscope::ui
