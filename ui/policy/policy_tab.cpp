#include "ui/policy/policy_tab.hpp"

#include <QFileInfo>

#include "core/formats/policy/policy_file.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/common/text.hpp"
#include "ui/policy/graph_page.hpp"
#include "ui/policy/simulation_page.hpp"
#include "ui/policy/step_page.hpp"

namespace boundscope::ui {

namespace {

/// Empty when the policy fits.
QString refusal_of(const Policy& policy, const Objective& objective) {
    const std::optional<std::string> misfit = policy_misfit(policy, objective);
    if (!misfit) return {};
    return qs(*misfit) + " To use it, choose " +
           (policy.horizon() ? qs(counted(*policy.horizon(), "step")) : "“Discounted”") +
           " as the objective in the toolbar.";
}

QString size_in_words(const Policy& policy) {
    return qs(counted(policy.vector_count_in_all_steps(), "alpha vector") +
              (policy.horizon() ? " over " + counted(*policy.horizon(), "step") : ""));
}

QString filters_for(const Policy& policy) {
    QStringList filters;
    for (const PolicyFormat* format : policy_formats().writable()) {
        if (format->holds_steps || !policy.horizon())
            filters.push_back(qs(dialog_filter(format->name, format->endings)));
    }
    return filters.join(";;");
}

}  // namespace

PolicyTab::PolicyTab(Findings& findings)
    : findings_(findings), pages_{new StepPage, new SimulationPage, new GraphPage} {
    QTabWidget* pages =
        inner_tabs({{pages_[0], "Step through"}, {pages_[1], "Simulate"}, {pages_[2], "Graph"}});
    pages->setObjectName("policy_pages");
    stack_ = new HintStack(pages);
    open_ = button("Open policy…", this, [this] {
        const QString path =
            choose_file_to_open(this, "Open policy", qs(policy_formats().open_filter("Policies")));
        if (!path.isEmpty()) open_policy(path);
    });
    save_ = button("Save policy…", this, [this] { save_policy_file(); });
    column_in(this, {row_of({choice_, facts_, open_, save_}), stack_}, stack_);
    connect(&findings, &Findings::changed, this, &LazyView::invalidate);
    for (const auto signal : {&RunList::changed, &RunList::selection_changed})
        connect(&findings.runs(), signal, this, &LazyView::invalidate);
    connect(choice_, &QComboBox::activated, this, &LazyView::invalidate);
}

void PolicyTab::refresh() {
    const RunList& runs = findings_.runs();
    const std::vector<Finding>& solvers = findings_.policy_runs();
    QString lack = findings_.ask_for_results(
        "Choose a solver and press Run (F5) to get a policy, or open one that APPL or pomdp-solve wrote.");
    const auto earned_by = [&model = findings_.model()](const Finding& solver) {
        return model->in_file_terms(*policy_value_of(solver.interval, model->values()));
    };
    const bool is_usable = runs.objective().has_value();
    const bool is_opened = is_usable && opened_ && opened_for_ == runs.version()->fingerprint;
    const QString misfit = is_opened ? refusal_of(*opened_, *runs.objective()) : QString();
    const bool has_file = is_opened && misfit.isEmpty();
    if (!misfit.isEmpty()) lack = opened_name_ + " cannot be used now. " + misfit;
    auto preferred = std::ranges::find(solvers, runs.selected(), &Finding::run);
    if (preferred == solvers.end() && !has_file) preferred = std::ranges::max_element(solvers, {}, earned_by);
    choice_->offer(solvers, static_cast<std::size_t>(preferred - solvers.begin()),
                   has_file ? QStringList{opened_name_} : QStringList());

    PolicySubject subject;
    if (choice_->count() > 0) {
        subject = {findings_.model(), runs.objective(), opened_, {}, nullptr};
        if (choice_->chosen() < solvers.size()) {
            const Finding& solver = solvers[choice_->chosen()];
            subject.policy = solver.policy;
            subject.interval = solver.interval;
            subject.bound = solver.result ? solver.result->bound : nullptr;
        }
    }
    choice_->setVisible(choice_->count() > 0);
    open_->setEnabled(is_usable);
    save_->setEnabled(subject.policy != nullptr);
    facts_->setText(subject.policy ? size_in_words(*subject.policy) : QString());
    if (std::exchange(subject_, subject) != subject) {
        for (PolicyPage* page : pages_) page->set_subject(subject);
    }
    stack_->set_hint(subject.policy ? "" : lack);
}

void PolicyTab::open_policy(const QString& path) {
    const VersionPtr version = findings_.runs().version();
    if (!findings_.model()) return show_error(this, "The policy cannot be used.", "Open its model first.");
    PolicyLoadResult loaded;
    if (!wait_for(this, "The policy could not be read.",
                  [&] { loaded = load_policy(to_path(path), *version->model()); }))
        return;
    const QString name = QFileInfo(path).fileName();
    if (!loaded.policy)
        return show_error(this, name + " cannot be used with " + version->title + '.',
                          qs(describe(loaded.diagnostics.front(), name.toStdString())));
    if (const std::optional<Objective>& objective = findings_.runs().objective()) {
        if (const QString refusal = refusal_of(*loaded.policy, *objective); !refusal.isEmpty())
            return show_error(this, name + " cannot be used with this objective.", refusal);
    }
    opened_ = loaded.policy;
    opened_name_ = name;
    opened_for_ = version->fingerprint;
    choice_->pick(name);
    invalidate();
}

void PolicyTab::save_policy_file() {
    const PolicySubject subject = subject_;
    const std::string model_name = findings_.runs().version()->title.toStdString();
    const QString path = choose_file_to_save(this, "Save policy", "out", filters_for(*subject.policy));
    if (!path.isEmpty())
        wait_for(this, "The policy could not be saved.",
                 [&] { save_policy(*subject.policy, *subject.model, model_name, to_path(path)); });
}

}  // namespace boundscope::ui
