#include "ui/experiments/sweep_form.hpp"

#include <cmath>

#include "core/formats/state_sets.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"
#include "ui/common/widgets.hpp"
#include "ui/runs/objectives.hpp"

namespace boundscope::ui {
namespace {

/// Ten steps then take about as long as a person cares to watch.
constexpr double first_point_seconds = 2.0;

bool is_of_objective(const SweptQuantity& quantity) {
    return quantity.kind == SweptQuantity::Kind::Discount || quantity.kind == SweptQuantity::Kind::Horizon;
}

/// Around the present value, and such that ten steps fall on round numbers.
std::pair<double, double> first_range(const SweptQuantity& quantity, const Objective& objective) {
    if (quantity.kind == SweptQuantity::Kind::Discount) return {0.7, 0.95};
    if (quantity.kind == SweptQuantity::Kind::Horizon)
        return {1.0, std::max<Index>(objective.steps_at_start(), 10)};
    const double value = quantity.value.value_or(0.0);
    std::pair range(0.5 * value, 1.5 * value);
    if (quantity.is_whole) {
        range = value + 2.0 <= quantity.most ? std::pair(value, value + 2.0) : std::pair(value - 2.0, value);
    } else if (value >= 0.0 && value <= 1.0) {
        const double twentieths = std::clamp(std::round(20.0 * value) - 5.0, 0.0, 10.0);
        range = {twentieths / 20.0, (twentieths + 10.0) / 20.0};
    }
    return {std::clamp(std::min(range.first, range.second), quantity.least, quantity.most),
            std::clamp(std::max(range.first, range.second), quantity.least, quantity.most)};
}

}  // namespace

SweepForm::SweepForm()
    : from_(new NumberEdit("sweep_from", {"The range needs a number at each end.", -1e300})),
      to_(new NumberEdit("sweep_to", {"The range needs a number at each end.", -1e300})),
      steps_(new NumberEdit("sweep_steps", count_rule("The number of steps", 1, most_sweep_steps), "auto")),
      timeout_(new NumberEdit("sweep_timeout", positive_rule("The time limit"))),
      range_(row_of({caption("from"), from_, caption("to"), to_})) {
    choice_->setObjectName("sweep_choice");
    choice_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    choice_->setMinimumContentsLength(26);
    timeout_->set_number(first_point_seconds);
    for (NumberEdit* edit : {from_, to_, steps_, timeout_}) {
        edit->setFixedWidth(
            fontMetrics().horizontalAdvance(edit == from_ || edit == to_ ? "000000000" : "0000000"));
        connect(edit, &QLineEdit::textEdited, this, [this, edit] {
            if (edit == from_ || edit == to_) ranges_[range_key()] = QStringList{from_->text(), to_->text()};
            picked_ = choice_->currentText();
            emit changed();
        });
    }
    range_->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Preferred);
    connect(choice_, &QComboBox::activated, this, &SweepForm::take_choice);
    column_in(this,
              {row_of({caption("Vary"), choice_, range_, caption("in"), steps_,
                       caption("steps, each for at most"), timeout_, caption("s"), nullptr})},
              nullptr, 0);
}

QString SweepForm::entry_of(const BlendPartner& partner) {
    return (partner.is_earlier ? "The changes since " : "The changes towards ") + partner.name;
}

void SweepForm::offer(VersionPtr version, SweepBase base, const Objective& objective,
                      std::vector<BlendPartner> partners) {
    version_ = std::move(version);
    base_ = std::move(base);
    objective_ = objective;
    partners_ = std::move(partners);
    quantities_ = quantities_of(base_);
    if (objective.has_goal() && objective.goal().kind != GoalKind::Total)
        std::erase_if(quantities_, is_of_objective);
    choice_->clear();
    for (const BlendPartner& one : partners_) choice_->addItem(entry_of(one));
    for (const SweptQuantity& one : quantities_) choice_->addItem(qs(one.title));
    choice_->addItem("The changes towards a file…");
    shown_ = std::max(choice_->findText(picked_), 0);
    choice_->setCurrentIndex(shown_);
    show_range();
}

void SweepForm::take_choice() {
    if (choice_->currentIndex() == choice_->count() - 1) {
        choice_->setCurrentIndex(shown_);
        return emit file_wanted();
    }
    shown_ = choice_->currentIndex();
    picked_ = choice_->currentText();
    show_range();
}

const BlendPartner* SweepForm::partner() const {
    const auto chosen = static_cast<std::size_t>(shown_);
    return chosen < partners_.size() ? &partners_[chosen] : nullptr;
}

const SweptQuantity* SweepForm::quantity() const {
    const std::size_t chosen = static_cast<std::size_t>(shown_) - partners_.size();
    return partner() == nullptr && chosen < quantities_.size() ? &quantities_[chosen] : nullptr;
}

QString SweepForm::range_key() const {
    if (quantity() == nullptr) return {};
    return (is_of_objective(*quantity()) ? "" : version_->title.section(" (", 0, 0) + ": ") +
           qs(quantity()->name);
}

void SweepForm::show_range() {
    range_->setVisible(quantity() != nullptr);
    choice_->setToolTip(as_tooltip(choice_->currentText()));
    if (const QStringList typed = ranges_.value(range_key()).toStringList(); typed.size() == 2) {
        from_->setText(typed[0]);
        to_->setText(typed[1]);
    } else if (quantity() != nullptr) {
        const auto [from, to] = first_range(*quantity(), *objective_);
        from_->setText(qs(rounded_text(from, 12)));
        to_->setText(qs(rounded_text(to, 12)));
    }
    emit changed();
}

QString SweepForm::problem() const {
    if (quantity() == nullptr && partner() == nullptr)
        return "This model has no number to vary. Edit it, or choose a file to blend it with.";
    for (const NumberEdit* edit : {from_, to_, steps_, timeout_}) {
        const bool counts = quantity() != nullptr || edit == steps_ || edit == timeout_;
        if (counts && !edit->problem().isEmpty()) return edit->problem();
    }
    if (partner() != nullptr && !settings().terminal_values.empty() &&
        partner()->version->model()->states() != version_->model()->states())
        return "The terminal values do not fit the other version's states.";
    return {};
}

/// What the model says itself is left to it, so that a blend moves the discount too.
RunSpec SweepForm::settings() const {
    const Pomdp& model = *version_->model();
    RunSpec spec = with_objective({.limits = {.timeout_seconds = timeout_->number()}}, *objective_, model);
    if (spec.discount == model.discount()) spec.discount.reset();
    return spec;
}

Sweep SweepForm::sweep() const {
    Sweep made{.base = base_, .settings = settings()};
    if (steps_->number()) made.steps = static_cast<std::size_t>(*steps_->number());
    if (!made.settings.reach.empty()) {
        made.reach = states_text(std::exchange(made.settings.reach, {}), *version_->model());
        made.avoid = states_text(std::exchange(made.settings.avoid, {}), *version_->model());
    }
    if (quantity() != nullptr) {
        made.varied = quantity()->name;
        made.from = *from_->number();
        made.to = *to_->number();
    } else if (partner()->is_earlier) {
        made.base = {partner()->name.toStdString(), partner()->version->loaded};
        made.other = version_->model();
    } else {
        made.other = partner()->version->model();
    }
    return made;
}

QString SweepForm::axis_title() const {
    if (quantity() != nullptr) return qs(quantity()->title);
    return partner()->is_earlier ? "From " + partner()->name + " (0) to this version (1)"
                                 : "From this version (0) to " + partner()->name + " (1)";
}

std::optional<double> SweepForm::present_value() const {
    if (quantity() == nullptr) return std::nullopt;
    if (quantity()->kind == SweptQuantity::Kind::Discount) return objective_->discount();
    if (quantity()->kind == SweptQuantity::Kind::Horizon) return objective_->horizon();
    return quantity()->value;
}

std::vector<std::string> SweepForm::arguments() const {
    const Sweep planned = sweep();
    VersionPtr first = version_;
    VersionPtr second = partner() != nullptr ? partner()->version : version_;
    if (partner() != nullptr && partner()->is_earlier) std::swap(first, second);
    if (first->source.isEmpty() || second->source.isEmpty() ||
        first->choices.constants != second->choices.constants)
        return {};
    std::vector<std::string> words = command_arguments(planned.settings, to_path(first->source).string());
    words.erase(words.begin() + 2, words.begin() + 4);  // --bound
    words.erase(words.begin());
    const auto add = [&words](const std::string& flag, const std::string& value) {
        if (!value.empty()) words.insert(words.end(), {flag, value});
    };
    if (planned.other) add("--to", to_path(second->source));
    if (!planned.other)
        add("--vary", planned.varied + '=' + exact_text(planned.from) + ':' + exact_text(planned.to));
    if (planned.steps) add("--steps", std::to_string(*planned.steps));
    add("--const", first->constants_text().toStdString());
    if (first->model()->goal() && planned.reach.empty()) add("--property", first->model()->goal()->text);
    add("--reach", planned.reach);
    add("--avoid", planned.avoid);
    return words;
}

QVariantMap SweepForm::state() const {
    return {
        {"picked", picked_}, {"ranges", ranges_}, {"steps", steps_->text()}, {"timeout", timeout_->text()}};
}

void SweepForm::restore(const QVariantMap& state) {
    if (state.isEmpty()) return;
    picked_ = state["picked"].toString();
    ranges_ = state["ranges"].toMap();
    steps_->setText(state["steps"].toString());
    timeout_->setText(state["timeout"].toString());
}

}  // namespace boundscope::ui
