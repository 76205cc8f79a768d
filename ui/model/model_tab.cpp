#include "ui/model/model_tab.hpp"

#include <QSettings>
#include <QStyle>

#include "core/formats/text/words.hpp"
#include "ui/common/text.hpp"
#include "ui/gallery/model_summary.hpp"
#include "ui/model/edit_effect.hpp"
#include "ui/model/state_graph_page.hpp"
#include "ui/model/structure_page.hpp"
#include "ui/model/tables_page.hpp"

namespace boundscope::ui {
namespace {

constexpr const char* reruns_key = "model/reruns_bounds";

}  // namespace

ModelTab::ModelTab(ModelDocument& document, DocumentFiles& files, RunList& runs)
    : document_(document), choices_(new ChoicesBar(document)), text_(new TextPage(document)) {
    pages_ = inner_tabs({{new TablesPage(document), "Tables"},
                         {new StructurePage(document), "Structure"},
                         {new StateGraphPage(document), "Graph"}});
    pages_->setObjectName("model_pages");
    QPushButton* flat_copy = button(
        "Edit a flat copy", this, [&files] { files.open_cassandra_copy(); },
        "Opens the model in Cassandra's format, whose tables can be edited.");
    text_only_ = row_of({text_only_reason_, flat_copy});
    problems_->setObjectName("problems");
    problems_->setWordWrap(true);
    problems_->setVerticalScrollMode(QAbstractItemView::ScrollPerPixel);
    problems_->setIconSize({16, 16});
    status_->setObjectName("model_status");
    reruns_->setObjectName("reruns");
    reruns_->setChecked(QSettings().value(reruns_key, true).toBool());
    reruns_->setToolTip(as_tooltip(
        "Runs Refine, FIB, TIB and ETIB for a few seconds, and shows the value before and after."));
    auto* effect = new EditEffect(document, runs);
    effect->set_solves(reruns_->isChecked());
    // The problems go under the text, so that the tables stay put when one appears.
    QSplitter* body = split(Qt::Horizontal, {{split(Qt::Vertical, {{text_, 72}, {problems_, 28}}), 38},
                                             {column_in(new QWidget, {pages_, text_only_}, pages_, 0), 62}});
    column_in(this, {choices_, body, effect, row_of({status_, reruns_})}, body);

    connect(reruns_, &QCheckBox::toggled, this, [effect](bool is_on) {
        QSettings().setValue(reruns_key, is_on);
        effect->set_solves(is_on);
    });
    connect(&document, &ModelDocument::edit_refused, this, &ModelTab::show_refusal);
    // The edits before a refused one may still be on their way, and must not wipe its reason out.
    connect(&document, &ModelDocument::text_changed, this, [this] { refusal_.clear(); });
    connect(&document, &ModelDocument::replaced, this, [this] { refusal_.clear(); });
    connect(&document, &ModelDocument::version_changed, this, &ModelTab::show_problems);
    patience_.setSingleShot(true);
    patience_.setInterval(600);
    connect(&document, &ModelDocument::editing_changed, &patience_, qOverload<>(&QTimer::start));
    connect(&patience_, &QTimer::timeout, this, [this] {
        if (document_.is_settled() || !refusal_.isEmpty()) return;
        status_->setText("Building the model…");
        set_alarmed(status_, false);
    });
    for (const auto signal : {&QListWidget::itemClicked, &QListWidget::itemActivated}) {
        connect(problems_, signal, this, [this](const QListWidgetItem* item) {
            const Problem& problem = listed_.at(static_cast<std::size_t>(problems_->row(item)));
            if (problem.line > 0) text_->go_to(problem.line, problem.column);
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
    // A flat copy would have no goal.
    text_only_->setVisible(!loaded.format->has_text_edits && !loaded.format->takes_choices && loaded.model);
    const auto errors = static_cast<std::size_t>(
        std::ranges::count(loaded.diagnostics, Severity::Error, &Diagnostic::severity));
    const QStringList missing = document_.version()->missing_constants();
    status_->setText(errors == 0 ? "The model is valid: " + sizes_of(*document_.version()) + '.'
                     : !missing.isEmpty()
                         ? "The text leaves " + missing.join(", ") + " open. Fill in the fields above."
                     : document_.version()->lacks_only_choices()
                         ? "Mend the fields above."
                         : qs(counted(errors, "error")) + ". Click one to go to its line.");
    set_alarmed(status_, errors > 0);
    if (!refusal_.isEmpty()) show_refusal(refusal_);
}

void ModelTab::show_refusal(const QString& reason) {
    refusal_ = reason;
    status_->setText(reason);
    set_alarmed(status_, true);
}

}  // namespace boundscope::ui
