#include "ui/policy/policy_tab.hpp"

#include <QFileInfo>

#include "core/controllers/evaluate.hpp"
#include "core/formats/policy/policy_file.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/common/text.hpp"
#include "ui/policy/controllers_page.hpp"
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
    if (policy.is_controller()) return "A controller of " + qs(counted(policy.vector_count(), "node"));
    return qs(counted(policy.vector_count_in_all_steps(), "alpha vector") +
              (policy.horizon() ? " over " + counted(*policy.horizon(), "step") : "") +
              (policy.has_guarantee() ? "" : ", with no guarantee"));
}

QString filters_for(const Policy& policy) {
    std::vector<const PolicyFormat*> formats = policy_formats().writable();
    formats.push_back(&dot_format());
    QStringList filters;
    for (const PolicyFormat* format : formats) {
        if (can_hold(*format, shape_of(policy)))
            filters.push_back(qs(dialog_filter(format->name, format->endings)));
    }
    return filters.join(";;");
}

}  // namespace

PolicyTab::PolicyTab(Findings& findings) : findings_(findings) {
    const auto use = [this](const PolicyPtr& controller) {
        welcome(controller, "Controller of " + qs(counted(controller->vector_count(), "node")));
        page_tabs_->setCurrentIndex(0);
    };
    pages_ = {
        new StepPage(findings), new SimulationPage, new GraphPage,
        new ControllersPage(use, [this](const PolicyPtr& controller) { save_policy_file(controller); })};
    page_tabs_ = inner_tabs({{pages_[0], "What now?"},
                             {pages_[1], "Simulate"},
                             {pages_[2], "Graph"},
                             {pages_[3], "Controllers"}});
    page_tabs_->setObjectName("policy_pages");
    stack_ = new HintStack(page_tabs_);
    open_ = button("Open policy…", this, [this] {
        const QString path =
            choose_file_to_open(this, "Open policy", qs(policy_formats().open_filter("Policies")));
        if (!path.isEmpty()) open_policy(path);
    });
    save_ = button("Save policy…", this, [this] { save_policy_file(subject_.policy); });
    column_in(this, {row_of({choice_, facts_, open_, save_}), stack_}, stack_);
    connect(&findings, &Findings::changed, this, &LazyView::invalidate);
    for (const auto signal : {&RunList::changed, &RunList::selection_changed})
        connect(&findings.runs(), signal, this, &LazyView::invalidate);
    connect(choice_, &QComboBox::activated, this, &LazyView::invalidate);
    connect(&findings, &Findings::selection_changed, this, [this] { page_tabs_->setCurrentIndex(0); });
    connect(&valuer_, &Job::failed, stack_, &HintStack::set_hint);
}

PolicySubject PolicyTab::surroundings() const {
    PolicySubject subject{findings_.model(), findings_.runs().objective(), nullptr};
    // A solver's bound is quick to ask, and no looser than the one that it started from.
    for (const Finding& finding : findings_.solvers().empty() ? findings_.bounds() : findings_.solvers())
        subject.knowledge.bounds.push_back(finding.result->bound);
    for (const Finding& solver : findings_.policy_runs()) subject.knowledge.policies.push_back(solver.policy);
    for (const std::vector<Finding>* findings : {&findings_.bounds(), &findings_.policy_runs()}) {
        for (const Finding& finding : *findings) {
            const std::optional<double> bound = bound_of(finding.interval, subject.model->values());
            if (bound)
                subject.upper =
                    std::min(subject.upper.value_or(HUGE_VAL), subject.model->in_file_terms(*bound));
        }
    }
    return subject;
}

void PolicyTab::add_guest_to(PolicySubject& subject) {
    if (!guest_.policy->is_controller()) {
        subject.policy = guest_.policy;
        subject.is_hearsay = true;
    } else if (!valued_guest_.is_about(subject)) {
        valued_guest_ = subject;
        valuer_.start(
            [subject, controller = guest_.policy](const JobContext& context) {
                Budget budget(context.stop());
                return evaluate_controller(*subject.model, *subject.objective, *controller, budget);
            },
            [this](const ValuedController& valued) {
                valued_guest_.policy = valued.policy;
                valued_guest_.interval =
                    Interval::of_rewards(valued.value, HUGE_VAL, valued_guest_.model->values());
                invalidate();
            });
    } else if (valued_guest_.policy) {
        subject.policy = valued_guest_.policy;
        subject.interval = valued_guest_.interval;
        subject.knowledge.policies.push_back(subject.policy);
    }
}

void PolicyTab::refresh() {
    const RunList& runs = findings_.runs();
    const ModelPtr& model = findings_.model();
    const std::vector<Finding>& solvers = findings_.policy_runs();
    QString lack = findings_.ask_for_results(
        "Choose a solver and press Run (F5) to get a policy, or open one that APPL or pomdp-solve wrote.");
    const auto earned_by = [&model](const Finding& solver) {
        const std::optional<double> value = policy_value_of(solver.interval, model->values());
        return value ? model->in_file_terms(*value) : -HUGE_VAL;
    };
    const bool is_usable = model && runs.objective();
    const bool is_opened = is_usable && guest_.policy && guest_.fingerprint == runs.version()->fingerprint;
    const QString misfit = is_opened ? refusal_of(*guest_.policy, *runs.objective()) : QString();
    const bool has_guest = is_opened && misfit.isEmpty();
    if (!misfit.isEmpty()) lack = guest_.name + " cannot be used now. " + misfit;
    auto preferred = std::ranges::find(solvers, runs.selected(), &Finding::run);
    if (preferred == solvers.end() && !has_guest)
        preferred = std::ranges::max_element(solvers, {}, earned_by);
    choice_->offer(solvers, static_cast<std::size_t>(preferred - solvers.begin()),
                   has_guest ? QStringList{guest_.name} : QStringList());

    PolicySubject subject = choice_->count() > 0 ? surroundings() : PolicySubject();
    if (choice_->chosen() < solvers.size()) {
        subject.policy = solvers[choice_->chosen()].policy;
        subject.interval = solvers[choice_->chosen()].interval;
    } else if (has_guest) {
        add_guest_to(subject);
        lack = "Certifying what the controller earns…";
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

void PolicyTab::welcome(const PolicyPtr& policy, const QString& name) {
    guest_ = {policy, name, findings_.runs().version()->fingerprint};
    valuer_.cancel();
    valued_guest_ = {};
    choice_->pick(name);
    invalidate();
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
    welcome(loaded.policy, name);
}

void PolicyTab::save_policy_file(PolicyPtr saved) {  // NOLINT(performance-unnecessary-value-param)
    // The subject may change while a dialog is open, hence the copies.
    const ModelPtr model = subject_.model;
    const std::string model_name = findings_.runs().version()->title.toStdString();
    const QString path = saved->is_controller()
                             ? choose_file_to_save(this, "Save controller", "controller", filters_for(*saved))
                             : choose_file_to_save(this, "Save policy", "out", filters_for(*saved));
    if (path.isEmpty()) return;
    std::vector<std::string> losses;
    wait_for(this, "The policy could not be saved.",
             [&] { losses = save_policy(*saved, *model, model_name, to_path(path)); });
    QStringList sentences;
    for (const std::string& loss : losses) sentences << capitalised(qs(loss)) + '.';
    if (!losses.empty())
        ask(this, "The controller is saved, but the format cannot say all of it.", sentences.join('\n'),
            {"OK"});
}

}  // namespace boundscope::ui
