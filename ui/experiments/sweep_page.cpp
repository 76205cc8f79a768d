#include "ui/experiments/sweep_page.hpp"

#include <QElapsedTimer>
#include <QFileInfo>
#include <cmath>

#include "core/experiment/results_log.hpp"
#include "core/experiment/sweep_file.hpp"
#include "core/formats/text/words.hpp"
#include "core/run/value_text.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/common/text.hpp"
#include "ui/document/document_files.hpp"
#include "ui/experiments/experiment_plots.hpp"

namespace boundscope::ui {
namespace {

/// Smooth enough to look live, and rare enough to leave the cores to the solver.
constexpr int live_milliseconds = 120;

bool is_other_version(const ModelVersion& one, const ModelVersion& other) {
    return one.fingerprint != other.fingerprint || one.model()->discount() != other.model()->discount();
}

bool could_blend(const Pomdp& one, const Pomdp& other) {
    return one.state_count() == other.state_count() && one.action_count() == other.action_count() &&
           one.observation_count() == other.observation_count() &&
           one.goal().has_value() == other.goal().has_value() &&
           (!one.goal() || one.goal()->kind == other.goal()->kind);
}

/// With a margin, so that the points at the ends are whole.
Range range_around(double one, double other) {
    const double margin = one == other ? 0.5 : 0.03 * std::abs(other - one);
    return {std::min(one, other) - margin, std::max(one, other) + margin};
}

}  // namespace

SweepPage::SweepPage(ModelDocument& document, const RunList& runs)
    : document_(document),
      runs_(runs),
      controls_(
          this, "sweep", "point",
          {[this] { start(); },
           [this] { open_results(choose_file_to_open(this, "Open a sweep's results", "Results (*.csv)")); },
           [this] { save_results_as(); }, [this] { copy_command(); }}) {
    form_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    column_in(this, {row_of({form_, controls_.start_and_stop()}), view_, controls_.status_row()}, view_);
    connect(form_, &SweepForm::changed, this, &SweepPage::follow_form);
    connect(form_, &SweepForm::file_wanted, this,
            [this] { blend_with(choose_file_to_open(this, "Blend with", model_filters())); });
    connect(&runs_, &RunList::changed, this, &SweepPage::follow_subject);
    connect(&document_, &ModelDocument::version_changed, this, &SweepPage::follow_subject);
    connect(&document_, &ModelDocument::replaced, this, [this] { file_partner_.reset(); });
    connect(&controls_.runner(), &Job::running_changed, this, [this] {
        form_->setEnabled(!controls_.is_running());
        if (controls_.is_running()) return;
        view_->set_live(std::nullopt);
        follow_subject();
    });
    for (Job* job : {&preparer_, &planner_})
        connect(job, &Job::failed, this, [this](const QString& cause) { refuse(capitalised(cause)); });
}

void SweepPage::follow_subject() {
    std::vector<VersionPtr> versions;
    for (const BlendPartner& partner : partners()) versions.push_back(partner.version);
    if (version_ != runs_.version() || objective_ != runs_.objective() || versions != offered_partners_)
        invalidate();
}

std::vector<BlendPartner> SweepPage::partners() const {
    std::vector<BlendPartner> found;
    const VersionPtr& open = runs_.version();
    if (!open || !open->model()) return found;
    const auto add = [&](const VersionPtr& version, const QString& usual_name) {
        if (!version || !version->model() || !could_blend(*version->model(), *open->model())) return;
        const auto differs = [&](const BlendPartner& known) {
            return is_other_version(*known.version, *version);
        };
        if (!is_other_version(*version, *open) || !std::ranges::all_of(found, differs)) return;
        QString name = runs_.version_name(version->fingerprint);
        if (name.isEmpty()) name = usual_name;
        if (std::ranges::count(found, name, &BlendPartner::name) > 0)
            name += QString(" #%1").arg(found.size() + 1);
        found.push_back({name, version});
    };
    add(document_.saved_version(), document_.path().isEmpty() ? "the original" : "the last save");
    std::for_each(runs_.entries().rbegin(), runs_.entries().rend(), [&](const RunEntry& entry) {
        if (entry.version) add(entry.version, entry.version->full_title());
    });
    if (file_partner_) found.push_back(*file_partner_);
    return found;
}

void SweepPage::refresh() {
    if (controls_.is_running()) return;  // its end looks again
    if (version_ != runs_.version()) base_.reset();
    version_ = runs_.version();
    objective_ = runs_.objective();
    form_->setEnabled(false);
    if (!version_ || !version_->model() || !objective_) {
        preparer_.cancel();
        return refuse(!version_            ? "Open a model."
                      : !version_->model() ? version_->lack()
                                           : "Choose an objective above.");
    }
    if (base_) return offer_to_form();
    plan_.reset();
    planner_.cancel();
    controls_.set_plan({});
    preparer_.start(
        [version = version_](const JobContext&) {
            // What was typed for a constant that the text no longer has would be refused.
            ModelChoices choices = version->choices;
            std::erase_if(choices.constants, [&](const auto& given) {
                return std::ranges::count(version->loaded.offered.constants, given.first,
                                          &OfferedChoices::Constant::name) == 0;
            });
            return sweep_base_of(version->title.toStdString(), plain_text(version->text.toStdString()),
                                 choices, version->loaded);
        },
        [this](SweepBase base) {
            base_ = std::move(base);
            if (version_ == runs_.version()) offer_to_form();
        });
}

void SweepPage::offer_to_form() {
    const std::vector<BlendPartner> found = partners();
    offered_partners_.clear();
    for (const BlendPartner& partner : found) offered_partners_.push_back(partner.version);
    form_->setEnabled(true);
    form_->offer(version_, *base_, *objective_, found);
}

void SweepPage::refuse(const QString& problem) {
    plan_.reset();
    planner_.cancel();
    starts_when_planned_ = false;
    controls_.set_plan(problem);
    if (!std::exchange(shows_opened_, false)) view_->set_earlier(true);
}

SweepPage::Plan SweepPage::planned(Sweep sweep) {
    Plan plan{std::move(sweep)};
    plan.problem = qs(problem_with(plan.sweep).value_or(""));
    if (!plan.problem.isEmpty()) return plan;
    plan.places = places_of(plan.sweep);
    plan.file = BatchControls::results_file({"sweep\n", plan.sweep.varied + '\n', settings_of(plan.sweep)});
    if (QFile::exists(plan.file))
        plan.points = points_among(load_rows(to_path(plan.file), parse_sweep), plan.places);
    return plan;
}

void SweepPage::follow_form() {
    if (controls_.is_running()) return;
    if (const QString problem = form_->problem(); !problem.isEmpty()) return refuse(problem);
    plan_.reset();
    planner_.start([sweep = form_->sweep()](const JobContext&) { return planned(sweep); },
                   [this](Plan plan) { take_plan(std::move(plan)); });
}

void SweepPage::take_plan(Plan plan) {
    if (!plan.problem.isEmpty()) return refuse(plan.problem);
    plan_ = std::move(plan);
    const auto done =
        std::ranges::count_if(plan_->points, [](const SweepPoint& point) { return point.stop.has_value(); });
    controls_.set_plan({}, static_cast<std::size_t>(done), plan_->places.size());
    if (!std::exchange(shows_opened_, false)) {
        // Until there is something else to show, the last results stay.
        if (!plan_->points.empty()) view_->set_figure(figure_of_plan());
        view_->set_earlier(plan_->points.empty());
    }
    controls_.set_has_results(!view_->figure().points.empty());
    if (std::exchange(starts_when_planned_, false)) start();
}

SweepFigure SweepPage::figure_of_plan() const {
    const std::vector<double>& places = plan_->places;
    const bool is_whole =
        std::ranges::all_of(places, [](double place) { return place == std::floor(place); });
    const bool varies_objective = plan_->sweep.varied == "discount" || plan_->sweep.varied == "horizon";
    const ValueKind values = runs_.values();
    return {plan_->points,
            runs_.subject(),
            {.title = form_->axis_title(),
             .fit = range_around(places.front(), places.back()),
             .is_whole = is_whole},
            varies_objective && !objective_->is_probability() ? "Expected " + qs(noun_of(values))
                                                              : runs_.value_title(),
            form_->present_value(),
            places};
}

void SweepPage::start() {
    if (controls_.is_running()) return;
    if (document_.is_being_edited()) document_.finish_reading();
    if (version_ != runs_.version()) refresh();
    starts_when_planned_ = !plan_ && (preparer_.is_running() || planner_.is_running());
    if (!plan_) return;
    const QString file = plan_->file;
    if (!controls_.prepare(file) || !plan_ || plan_->file != file)
        return;  // the model may change under a dialog
    if (!QFile::exists(file)) plan_->points.clear();
    view_->set_figure(figure_of_plan());
    controls_.runner().start([this, plan = *plan_](const JobContext& context) { return work(plan, context); },
                             [this](const std::vector<SweepPoint>& points) { show_points(points); });
}

/// On the worker, so it touches the page only in what it posts.
std::vector<SweepPoint> SweepPage::work(const Plan& plan, const JobContext& context) {
    QElapsedTimer shown;
    shown.start();
    const auto on_begin = [&](std::optional<double> at, std::size_t done, std::size_t total) {
        context.post([this, at, done, total] {
            controls_.show_progress(
                done, total, at ? "solving at " + qs(exact_text(*at)) : "solving the unchanged model first");
        });
    };
    const auto on_progress = [&](double at, const Interval& interval) {
        if (!shown.hasExpired(live_milliseconds)) return;
        shown.restart();
        context.post([this, at, interval] { view_->set_live(SweepPoint{.at = at, .interval = interval}); });
    };
    const auto on_point = [&](const SweepPoint&, const std::vector<SweepPoint>& points) {
        shown.restart();
        context.post([this, points] { show_points(points); });
    };
    return run_sweep(plan.sweep, to_path(plan.file), context.stop(), {on_begin, on_progress, on_point});
}

void SweepPage::show_points(const std::vector<SweepPoint>& points) {
    view_->set_points(points);
    controls_.set_has_results(!points.empty());
    if (!plan_) return;
    plan_->points = points;
    const auto done =
        std::ranges::count_if(points, [](const SweepPoint& point) { return point.stop.has_value(); });
    controls_.set_plan({}, static_cast<std::size_t>(done), plan_->places.size());
}

void SweepPage::blend_with(const QString& path) {
    if (path.isEmpty() || !version_) return;
    const QString name = QFileInfo(path).fileName();
    VersionPtr other;
    const auto read = [&, choices = version_->choices] {
        other = ModelVersion::read(name, path, qs(read_text_file(to_path(path))), {{}, {}, false, choices});
        const auto& diagnostics = other->loaded.diagnostics;
        const auto error = std::ranges::find(diagnostics, Severity::Error, &Diagnostic::severity);
        if (error != diagnostics.end()) throw FileError(describe(*error, name.toStdString()));
    };
    if (!wait_for(this, "The file could not be read.", read)) return;
    file_partner_ = {name, other, false};
    form_->pick(SweepForm::entry_of(*file_partner_));
    invalidate();
}

void SweepPage::open_results(const QString& path) {
    if (path.isEmpty() || !controls_.can_open_results()) return;
    std::vector<SweepPoint> points;
    const auto read = [&] {
        points = load_rows(to_path(path), parse_sweep);
        if (points.empty()) throw FileError("the file has no points");
    };
    if (!wait_for(this, "The results could not be opened.", read)) return;
    const SweepPoint& first = points.front();
    const QString name = QFileInfo(path).fileName();
    view_->set_figure(
        {points,
         name,
         {.title = first.varied == blend_name ? "From one version (0) to the other (1)" : qs(first.varied),
          .fit = range_around(first.at, points.back().at)},
         first.goal ? title_of_values(first.values, first.goal, true)
                    : "Expected " + qs(noun_of(first.values))});
    shows_opened_ = preparer_.is_running() || planner_.is_running();
    controls_.set_has_results(true);
    controls_.set_status(qs(counted(points.size(), "point")) + " from " + name + '.');
}

void SweepPage::save_results_as() {
    const QString path = choose_file_to_save(this, "Save results", "sweep", "Results (*.csv)");
    if (!path.isEmpty())
        wait_for(this, "The results could not be saved.", [&path, points = view_->figure().points] {
            write_text_file(to_path(path), sweep_text(points));
        });
}

void SweepPage::copy_command() {
    if (!plan_) return;
    const std::vector<std::string> words = form_->arguments();
    if (words.empty())
        return controls_.set_status("A command needs each version in a file of its own. Save it first.");
    controls_.copy_command(words);
}

}  // namespace boundscope::ui
