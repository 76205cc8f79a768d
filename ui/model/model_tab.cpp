#include "ui/model/model_tab.hpp"

#include <QSettings>
#include <QStyle>

#include "core/formats/text/words.hpp"
#include "ui/common/text.hpp"
#include "ui/model/state_graph_page.hpp"
#include "ui/model/structure_page.hpp"
#include "ui/model/tables_page.hpp"

namespace boundscope::ui {
namespace {

constexpr const char* reruns_key = "model/reruns_bounds";

}  // namespace

ModelTab::ModelTab(ModelDocument& document, DocumentFiles& files, RunList& runs)
    : document_(document), runs_(runs), text_(new TextPage(document)) {
    pages_ = inner_tabs({{new TablesPage(document), "Tables"},
                         {new StructurePage(document), "Structure"},
                         {new StateGraphPage(document), "Graph"}});
    pages_->setObjectName("model_pages");
    text_only_ = row_of(
        {text_only_reason_, button(
                                "Edit a flat copy", this, [&files] { files.open_cassandra_copy(); },
                                "Opens the model in Cassandra's format, whose tables can be edited.")});
    problems_->setObjectName("problems");
    problems_->setWordWrap(true);
    problems_->setVerticalScrollMode(QAbstractItemView::ScrollPerPixel);
    problems_->setIconSize({16, 16});
    status_->setObjectName("model_status");
    reruns_->setObjectName("reruns");
    reruns_->setChecked(QSettings().value(reruns_key, true).toBool());
    // The problems go under the text, so that the tables stay put when one appears.
    QSplitter* body = split(Qt::Horizontal, {{split(Qt::Vertical, {{text_, 72}, {problems_, 28}}), 38},
                                             {column_in(new QWidget, {pages_, text_only_}, pages_, 0), 62}});
    column_in(this, {body, row_of({status_, reruns_})}, body);

    connect(reruns_, &QCheckBox::toggled, this, [](bool is_on) { QSettings().setValue(reruns_key, is_on); });
    connect(&document, &ModelDocument::edit_refused, this, &ModelTab::show_refusal);
    // The edits before a refused one may still be on their way, and must not wipe its reason out.
    connect(&document, &ModelDocument::text_changed, this, [this] { refusal_.clear(); });
    connect(&document, &ModelDocument::replaced, this, [this] { refusal_.clear(); });
    connect(&document, &ModelDocument::version_changed, this, [this](bool is_after_edit) {
        show_problems();
        if (is_after_edit && reruns_->isChecked()) QTimer::singleShot(0, this, &ModelTab::run_quick_bounds);
    });
    for (const auto signal : {&QListWidget::itemClicked, &QListWidget::itemActivated}) {
        connect(problems_, signal, this, [this](const QListWidgetItem* item) {
            const Problem& problem = listed_.at(static_cast<std::size_t>(problems_->row(item)));
            text_->go_to(problem.line, problem.column);
        });
    }
}

void ModelTab::show_tables() {
    pages_->setCurrentIndex(0);
    pages_->currentWidget()->setFocus();
}

void ModelTab::show_problems() {
    constexpr std::array icons{QStyle::SP_MessageBoxCritical, QStyle::SP_MessageBoxWarning,
                               QStyle::SP_MessageBoxInformation};
    const LoadResult& loaded = document_.version()->loaded;
    problems_->clear();
    listed_ = problems_in(loaded.diagnostics);
    for (const Problem& problem : listed_) {
        new QListWidgetItem(style()->standardIcon(icons.at(static_cast<std::size_t>(problem.severity))),
                            problem.text, problems_);
    }
    problems_->setVisible(!loaded.diagnostics.empty());
    text_only_reason_->setText(qs(loaded.format->name) +
                               " is edited as text. Its tables are shown flattened.");
    text_only_->setVisible(!loaded.format->has_text_edits && loaded.model);
    const auto errors = static_cast<std::size_t>(
        std::ranges::count(loaded.diagnostics, Severity::Error, &Diagnostic::severity));
    status_->setText(errors == 0 ? "The model is valid."
                                 : qs(counted(errors, "error")) + ". Click one to go to its line.");
    set_alarmed(status_, errors > 0);
    if (!refusal_.isEmpty()) show_refusal(refusal_);
}

void ModelTab::show_refusal(const QString& reason) {
    refusal_ = reason;
    status_->setText(reason);
    set_alarmed(status_, true);
}

void ModelTab::run_quick_bounds() {
    if (!runs_.objective() ||
        problem_with(with_objective({}, *runs_.objective(), *runs_.model()), *runs_.model()) ||
        !runs_.current().empty())
        return;
    // Those of the version before stay, to compare with.
    const auto newest =
        std::find_if(runs_.entries().rbegin(), runs_.entries().rend(), std::mem_fn(&RunEntry::is_automatic));
    const std::uint64_t kept = newest == runs_.entries().rend() ? 0 : newest->version->fingerprint;
    runs_.remove_if([kept](const RunEntry& entry) {
        return entry.is_automatic && (entry.is_active() || entry.version->fingerprint != kept);
    });
    std::vector<RunSpec> specs;
    for (const BoundKind bound : {BoundKind::Fib, BoundKind::Tib, BoundKind::Etib})
        specs.push_back(
            {.bound = bound, .precision = default_bound_precision, .limits = {.timeout_seconds = 3.0}});
    runs_.enqueue(specs, true);
}

}  // namespace boundscope::ui
