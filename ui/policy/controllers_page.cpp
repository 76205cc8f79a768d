#include "ui/policy/controllers_page.hpp"

#include <QHeaderView>
#include <cmath>

#include "core/decisions/promise_text.hpp"
#include "core/formats/policy/controller_text.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"
#include "ui/policy/controller_graph.hpp"
#include "ui/runs/objectives.hpp"

namespace boundscope::ui {
namespace {

constexpr int ladder_series = 0;
/// About what can be read without zooming.
constexpr std::size_t most_readable_edges = 24;

}  // namespace

ControllersPage::ControllersPage(const Handler& use, const Handler& save) {
    nodes_->set_number(12);
    seconds_->set_number(5);
    for (NumberEdit* edit : {nodes_, seconds_}) {
        edit->setMaximumWidth(50);
        connect(edit, &QLineEdit::returnPressed, this, &ControllersPage::search);
    }
    find_ = button("Search", this, [this] { job_.is_running() ? job_.request_stop() : search(); });
    sizes_->setObjectName("controller_size");
    sizes_->setAccessibleName("Controller on show");
    sizes_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    status_->setObjectName("controller_summary");
    status_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    table_->horizontalHeader()->setStretchLastSection(true);
    table_->setWordWrap(true);
    table_->setVerticalScrollMode(QAbstractItemView::ScrollPerPixel);
    table_->verticalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
    uses_ = row_of({sizes_,
                    button(
                        "Use as the policy", this, [this, use] { use(shown_); },
                        "Lets the other pages ask it, and simulate it."),
                    button(
                        "Save…", this, [this, save] { save(shown_); },
                        "As JSON, as pomdp-solve's .pg, or for Graphviz.")});
    stack_ = new HintStack(
        split(Qt::Horizontal, {{split(Qt::Vertical, {{chart_, 55}, {table_, 45}}), 44}, {graph_, 56}}));
    column_in(this,
              {row_of({caption("Nodes up to"), nodes_, caption("Seconds"), seconds_, find_, nullptr, uses_}),
               stack_, status_},
              stack_, 0);

    const auto pick = [this](qsizetype place) {
        if (place < 0 || place >= std::ssize(ladder_)) return;
        picked_size_ = ladder_[static_cast<std::size_t>(place)].size();
        show_choice();
    };
    connect(sizes_, &QComboBox::activated, this, pick);
    connect(chart_, &ChartView::clicked, this,
            [pick](int series, qsizetype point) { pick(series == ladder_series ? point : -1); });
    connect(&job_, &Job::running_changed, this, [this] {
        find_->setText(job_.is_running() ? "Stop" : "Search");
        show_status();
    });
    connect(&job_, &Job::failed, stack_, &HintStack::set_hint);
}

void ControllersPage::subject_changed() {
    if (subject_.is_about(searched_)) return;
    searched_ = {};
    ladder_.clear();
    picked_size_.reset();
    job_.cancel();
}

void ControllersPage::refresh() {
    if (!subject_.policy) return;
    if (!searched_.policy) return search();
    show_choice();
}

void ControllersPage::search() {
    if (!subject_.policy) return;
    for (const NumberEdit* edit : {nodes_, seconds_}) {
        if (edit->number()) continue;
        if (ladder_.empty()) show_choice();
        set_alarmed(status_, true);
        return status_->setText(edit->problem());
    }
    searched_ = subject_;
    const ControllerSearch options{
        .most_nodes = static_cast<Index>(*nodes_->number()), .wants_all_sizes = true, .seed = searches_++};
    std::erase_if(ladder_, [&](const ValuedController& one) { return one.size() > options.most_nodes; });
    job_.start([this, subject = subject_, options, seconds = *seconds_->number()](const JobContext& context) {
        const auto post = [&](const ControllerLadder& ladder) {
            context.post([this, ladder] { take_ladder(ladder); });
        };
        Budget budget(context.stop(), seconds);
        post(find_controllers(*subject.model, *subject.objective, *subject.policy, options, budget, post));
    });
    show_choice();
}

void ControllersPage::take_ladder(const ControllerLadder& ladder) {
    for (const ValuedController& controller : ladder) add_rung(ladder_, controller);
    show_choice();
}

const ValuedController* ControllersPage::chosen() const {
    const ValuedController* best = ladder_.empty() ? nullptr : &ladder_.front();
    for (const ValuedController& controller : ladder_) {
        if (picked_size_ ? controller.size() <= *picked_size_
                         : edge_count(*controller.policy) <= most_readable_edges)
            best = &controller;
    }
    return best;
}

void ControllersPage::show_chart() {
    const Pomdp& model = *searched_.model;
    const bool is_cost = model.values() == ValueKind::Cost;
    const double right =
        std::max(nodes_->number().value_or(1.0), static_cast<double>(ladder_.back().size())) + 0.6;
    Series ladder{.name = "Controllers",
                  .colour = QColor(0x0072B2),
                  .mark = Mark::Points,
                  .group = "Controllers",
                  .rounding = is_cost ? Rounding::Up : Rounding::Down,
                  .id = ladder_series};
    for (const ValuedController& controller : ladder_)
        ladder.points.push_back(
            {static_cast<double>(controller.size()), model.in_file_terms(controller.value)});
    Series steps{.name = "Controllers",
                 .colour = with_alpha(ladder.colour, 0.45),
                 .points = ladder.points,
                 .group = "Controllers",
                 .is_stepped = true,
                 .width = 1.3,
                 .is_guide = true};
    steps.points.push_back({right, steps.points.back().y()});
    ChartData data{{.title = "Nodes", .fit = Range{0.4, right}, .is_whole = true},
                   {axis_title(model.values(), searched_.objective)},
                   {ladder, steps}};
    if (subject_.upper && std::isfinite(*subject_.upper)) {
        const QString name = capitalised(qs(bound_side(model.values()))) + " bound";
        const double level = model.in_file_terms(*subject_.upper);
        data.series.push_back({.name = name,
                               .colour = {},
                               .points = {{0.0, level}, {right, level}},
                               .group = name,
                               .is_stepped = true,
                               .width = 1.3,
                               .rounding = is_cost ? Rounding::Down : Rounding::Up});
    }
    data.highlights = {ladder.points[chosen() - ladder_.data()]};
    data.key =
        "Each point is what a controller of that size is certified to earn. No policy passes the line.";
    chart_->set_data(data);
}

void ControllersPage::show_choice() {
    const ValuedController* controller = chosen();
    uses_->setVisible(controller != nullptr);
    stack_->set_hint(controller != nullptr ? ""
                     : job_.is_running()   ? "Searching for small controllers…"
                                           : "Press Search.");
    show_status();
    if (controller == nullptr) return;
    sizes_->clear();
    for (const ValuedController& one : ladder_) sizes_->addItem(qs(counted(one.size(), "node")));
    sizes_->setCurrentIndex(static_cast<int>(controller - ladder_.data()));
    show_chart();
    if (std::exchange(shown_, controller->policy) == controller->policy) return;
    table_->set_content(TableContent::of(controller_table(*shown_, *searched_.model)));
    show_controller(*graph_, searched_.model, shown_);
}

void ControllersPage::show_status() {
    set_alarmed(status_, false);
    const ValuedController* controller = chosen();
    if (controller == nullptr) return status_->clear();
    const Pomdp& model = *searched_.model;
    QString text = "With " + qs(counted(controller->size(), "node")) + ", it is certified to achieve " +
                   qs(promise_text(model, controller->value, 6)) + '.';
    if (subject_.upper && std::isfinite(*subject_.upper))
        text += " No policy does better than " + qs(bound_text(model, *subject_.upper)) + '.';
    status_->setText(text + (job_.is_running()    ? " Searching…"
                             : ladder_.size() > 1 ? " Click a point to see another."
                                                  : ""));
}

}  // namespace boundscope::ui
