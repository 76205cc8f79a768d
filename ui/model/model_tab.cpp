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
    pages_ = inner_tabs(
        {{new TablesPage(document, [this](const QString& reason) { show_refusal(reason); }), "Tables"},
         {new StructurePage(document), "Structure"},
         {new StateGraphPage(document), "Graph"}});
    pages_->setObjectName("model_pages");
    xml_notice_ = row_of({faint_label("POMDPX is edited as text. Its tables are shown flattened."),
                          button(
                              "Edit a flat copy", this, [&files] { files.open_cassandra_copy(); },
                              "Opens the model in Cassandra's format, whose tables can be edited.")});
    problems_->setObjectName("problems");
    problems_->setWordWrap(true);
    problems_->setIconSize({16, 16});
    status_->setObjectName("model_status");
    reruns_->setObjectName("reruns");
    reruns_->setChecked(QSettings().value(reruns_key, true).toBool());
    QSplitter* editors =
        split(Qt::Horizontal, {{text_, 45}, {column_in(new QWidget, {pages_, xml_notice_}, pages_, 0), 55}});
    QSplitter* body = split(Qt::Vertical, {{editors, 82}, {problems_, 18}});
    column_in(this, {body, row_of({status_, reruns_})}, body);

    connect(reruns_, &QCheckBox::toggled, this, [](bool is_on) { QSettings().setValue(reruns_key, is_on); });
    connect(&document, &ModelDocument::rewrite_refused, this, &ModelTab::show_refusal);
    connect(&document, &ModelDocument::version_changed, this, [this](bool is_after_edit) {
        show_problems();
        if (is_after_edit && reruns_->isChecked()) QTimer::singleShot(0, this, &ModelTab::run_quick_bounds);
    });
    for (const auto signal : {&QListWidget::itemClicked, &QListWidget::itemActivated}) {
        connect(problems_, signal, this, [this](const QListWidgetItem* item) {
            const Diagnostic& problem =
                document_.version()->loaded.diagnostics.at(static_cast<std::size_t>(problems_->row(item)));
            text_->go_to(problem.line, problem.column);
        });
    }
}

void ModelTab::show_problems() {
    constexpr std::array icons{QStyle::SP_MessageBoxCritical, QStyle::SP_MessageBoxWarning,
                               QStyle::SP_MessageBoxInformation};
    const LoadResult& loaded = document_.version()->loaded;
    problems_->clear();
    for (const Diagnostic& one : loaded.diagnostics) {
        new QListWidgetItem(
            style()->standardIcon(icons.at(static_cast<std::size_t>(one.severity))),
            QString("Line %1, column %2: ").arg(one.line).arg(one.column) + qs(explanation_of(one)),
            problems_);
    }
    problems_->setVisible(!loaded.diagnostics.empty());
    xml_notice_->setVisible(!loaded.format->has_text_edits && loaded.model);
    const auto errors = static_cast<std::size_t>(
        std::ranges::count(loaded.diagnostics, Severity::Error, &Diagnostic::severity));
    status_->setText(errors == 0 ? "The model is valid."
                                 : qs(counted(errors, "error")) + ". Click one to go to its line.");
    set_alarmed(status_, errors > 0);
}

void ModelTab::show_refusal(const QString& reason) {
    status_->setText(reason);
    set_alarmed(status_, true);
}

void ModelTab::run_quick_bounds() {
    if (!runs_.model() || problem_with({.discount = runs_.discount()}, *runs_.model()) ||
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
