#include "ui/runs/findings.hpp"

#include "core/run/value_text.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

/// As a reward, so that less is tighter.
double tightness_of(const Finding& finding) {
    const Pomdp& model = *finding.result->model;
    const std::optional<double> bound = bound_of(finding.result->interval, model.values());
    return bound ? model.in_file_terms(*bound) : std::numeric_limits<double>::infinity();
}

}  // namespace

BoundPtr Finding::bound_at(Index steps) const {
    return steps == result->spec.horizon.value_or(no_horizon) ? result->bound
                                                              : result->bound->at_steps(steps);
}

std::vector<BoundPtr> bounds_at(const std::vector<Finding>& findings, Index steps) {
    std::vector<BoundPtr> bounds;
    bounds.reserve(findings.size());
    for (const Finding& finding : findings) bounds.push_back(finding.bound_at(steps));
    return bounds;
}

Findings::Findings(RunList& runs) : runs_(runs), recomputer_(runs) {
    connect(&recomputer_, &Recomputer::given_up, this, &Findings::changed);
    connect(&runs, &RunList::results_changed, this, &Findings::follow);
    connect(&runs, &RunList::changed, this, [this] {
        // Views that asked for results while the runs were busy get to ask again.
        const bool has_come_to_rest = std::exchange(was_busy_, runs_.is_busy()) && !was_busy_;
        const bool lacks_results = std::ranges::any_of(
            runs_.current(), [](const RunEntry* entry) { return entry->record.spec && !entry->result; });
        if (runs_.posed_model() != model_ || runs_.objective() != objective_ ||
            (has_come_to_rest && lacks_results))
            follow();
    });
}

void Findings::follow() {
    const std::vector<Finding> bounds_before = std::exchange(bounds_, {});
    solvers_.clear();
    policy_runs_.clear();
    dispose_elsewhere(std::exchange(model_, runs_.posed_model()));
    const bool is_new_objective = std::exchange(objective_, runs_.objective()) != runs_.objective();
    if (is_new_objective) steps_ = runs_.horizon();
    for (const RunEntry* entry : runs_.current()) {
        if (!entry->is_shown || !model_) continue;
        Finding finding{entry->id,     entry->name(), entry->colour(),
                        entry->result, entry->policy, entry->interval()};
        if (entry->result && (!entry->policy || entry->policy == entry->result->policy)) {
            finding.policy = entry->result->policy;
            finding.interval = entry->result->interval;
        }
        if (finding.policy) policy_runs_.push_back(finding);
        if (!entry->result || !entry->result->bound) continue;
        const RunResult& result = *entry->result;
        // A run that ended before its bound began holds another bound.
        if (!result.spec.solver && result.reached != result.spec.bound) continue;
        (result.spec.solver ? solvers_ : bounds_).push_back(finding);
    }
    const auto kind_of = [](const Finding& finding) { return finding.result->spec.bound; };
    std::ranges::sort(bounds_, {}, [&](const Finding& finding) {
        return std::pair(kind_of(finding), tightness_of(finding));
    });
    bounds_.erase(std::ranges::unique(bounds_, {}, kind_of).begin(), bounds_.end());

    const bool is_new_model =
        model_ && std::exchange(fingerprint_, runs_.version()->fingerprint) != runs_.version()->fingerprint;
    const auto identity = [](const Finding& finding) { return std::tie(finding.result, finding.name); };
    if (is_new_model || is_new_objective ||
        !std::ranges::equal(bounds_, bounds_before, {}, identity, identity)) {
        ++revision_;
        drop_survey();
    }
    if (is_new_model)
        selection_ = {model_->start().front().belief, qs(describe_origin({Origin::Kind::Start, 0}, *model_))};
    emit changed();
}

void Findings::drop_survey() {
    surveyor_.cancel();
    dispose_elsewhere(std::exchange(survey_, nullptr));
    selection_.member.reset();
    is_survey_asked_for_ = has_survey_failed_ = false;
}

void Findings::set_steps(Index steps) {
    if (steps < 1 || steps > runs_.horizon() || std::exchange(steps_, steps) == steps) return;
    drop_survey();
    emit changed();
}

QString Findings::ask_for_results(const QString& otherwise) {
    recomputer_.start_next();
    if (!recomputer_.subject().isEmpty()) return "Recomputing " + recomputer_.subject() + "…";
    if (runs_.model() && !model_) return "Preparing the model…";
    return runs_.is_busy() ? "Waiting for the runs to end…" : otherwise;
}

std::vector<Finding> Findings::bounds_and_solver() const {
    std::vector<Finding> all = bounds_;
    const auto rank = [this](const Finding& solver) {
        return std::pair(solver.run != runs_.selected(), tightness_of(solver));
    };
    if (!solvers_.empty()) all.push_back(std::ranges::min(solvers_, {}, rank));
    return all;
}

std::vector<PolicyPtr> Findings::policies() const {
    std::vector<PolicyPtr> all;
    all.reserve(policy_runs_.size());
    for (const Finding& solver : policy_runs_)
        all.emplace_back(solver.policy, &solver.policy->at_steps(steps_));
    return all;
}

std::size_t Findings::baseline() const {
    return bounds_.size() > 1 && bounds_[1].result->spec.bound == BoundKind::Fib ? 1 : 0;
}

std::shared_ptr<const Survey> Findings::survey() {
    if (!model_ || std::exchange(is_survey_asked_for_, true)) return model_ ? survey_ : nullptr;
    surveyor_.start(
        [model = model_, bounds = bounds_, steps = steps_](const JobContext& context) {
            return survey_bounds(*model, bounds_at(bounds, steps), context.stop());
        },
        [this](std::optional<Survey> survey) {
            has_survey_failed_ = !survey;
            if (survey) survey_ = std::make_shared<const Survey>(std::move(*survey));
            emit changed();
        });
    return nullptr;
}

QString Findings::survey_hint() {
    if (!runs_.model()) return runs_.version() ? runs_.version()->lack() : "There is no model.";
    if (survey()) return {};
    return has_survey_failed_ ? "This model's one-step beliefs do not fit in memory."
                              : "Listing the one-step beliefs…";
}

void Findings::select(Selection selection) {
    selection_ = std::move(selection);
    emit selection_changed();
}

void Findings::select_member(Index member) {
    if (!survey_ || !model_ || member >= survey_->members->size() || selection_.member == member) return;
    select({Belief::copy_of((*survey_->members)[member]),
            qs(describe_origin(survey_->members->origin(member), *model_)), member});
}

}  // namespace boundscope::ui
