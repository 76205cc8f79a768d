#include "ui/gallery/gallery.hpp"

#include <QApplication>
#include <QFileDialog>
#include <QHeaderView>
#include <QKeyEvent>
#include <QTreeWidgetItemIterator>
#include <sstream>

#include "core/run/model_source.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/common/text.hpp"
#include "ui/gallery/family_dialog.hpp"
#include "ui/gallery/model_folders.hpp"

namespace boundscope::ui {
namespace {

/// A bundled name or a path; for a group, its folder.
constexpr int source_role = Qt::UserRole;
/// What a search looks through.
constexpr int search_role = Qt::UserRole + 1;

/// Those that come before the folders.
constexpr int own_groups = 3;

QTreeWidgetItem* add_item(QTreeWidgetItem* group, const QString& name, const QString& source,
                          const QString& description) {
    auto* item = new QTreeWidgetItem(group, {name});
    item->setData(0, source_role, source);
    item->setData(0, search_role, name + ' ' + description);
    return item;
}

}  // namespace

Gallery::Gallery(ModelDocument& document, DocumentFiles& files, QWidget* owner)
    : owner_(owner),
      document_(document),
      files_(files),
      benchmarks_(add_group("Benchmarks", 0)),
      programs_(add_group("With a goal, in PRISM's language", 1)),
      recent_(add_group("Recent", 2)) {
    for (const BundledProgram& program : all_bundled_programs())
        add_item(programs_, qs(program.name), qs(program.key), "PRISM goal " + qs(program.description));
    search_->setObjectName("model_search");
    search_->setPlaceholderText("Search models");
    search_->setClearButtonEnabled(true);
    tree_->setObjectName("models");
    tree_->setColumnCount(2);
    tree_->setHeaderHidden(true);
    tree_->setIndentation(10);
    tree_->setUniformRowHeights(true);
    tree_->header()->setStretchLastSection(false);
    tree_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
    tree_->header()->resizeSection(1, fontMetrics().horizontalAdvance("12,545") + 10);
    benchmarks_->setFirstColumnSpanned(false);
    benchmarks_->setText(1, "states");
    benchmarks_->setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
    tree_->setContextMenuPolicy(Qt::ActionsContextMenu);
    tree_->addAction("Look through the folders again", this, &Gallery::list_folders);
    tree_->addAction("Forget this folder", this, [this] {
        const QTreeWidgetItem* item = tree_->currentItem();
        QStringList folders = model_folders();
        if (item != nullptr)
            folders.removeAll(
                (item->parent() != nullptr ? item->parent() : item)->data(0, source_role).toString());
        set_model_folders(folders);
        list_folders();
    });
    QWidget* buttons = row_of(
        {button("New from family…", this, [this] { new_from_family(); }),
         button(
             "Folder…", this, [this] { choose_folder(); }, "Adds a folder of your own models to the list.")});
    QWidget* list = column_in(new QWidget, {search_, tree_, buttons}, tree_, 0);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 0, 0, 0);
    row->setSpacing(12);
    row->addWidget(list, 1);
    row->addWidget(summary_, 1);
    setFocusProxy(search_);
    search_->installEventFilter(this);
    tree_->setMouseTracking(true);

    connect(search_, &QLineEdit::textChanged, this, &Gallery::apply_search);
    connect(search_, &QLineEdit::textEdited, this, &Gallery::mark_best_match);
    connect(search_, &QLineEdit::returnPressed, this, [this] { open(tree_->currentItem()); });
    for (const auto signal : {&QTreeWidget::itemClicked, &QTreeWidget::itemActivated})
        connect(tree_, signal, this, &Gallery::open);
    connect(tree_, &QTreeWidget::itemEntered, this, &Gallery::describe);
    connect(tree_, &QTreeWidget::currentItemChanged, this, &Gallery::describe);
    connect(&files, &DocumentFiles::recent_files_changed, this, &Gallery::list_recent);
    connect(&files, &DocumentFiles::loading_changed, this, &Gallery::mark_open_model, Qt::QueuedConnection);
    connect(&document, &ModelDocument::version_changed, this, &Gallery::mark_open_model);
    list_folders();
    list_recent();
}

void Gallery::showEvent(QShowEvent* event) {
    QWidget::showEvent(event);
    search_->clear();
    mark_open_model();
}

bool Gallery::eventFilter(QObject* watched, QEvent* event) {
    const int key = event->type() == QEvent::KeyPress ? static_cast<QKeyEvent*>(event)->key() : 0;
    if (key == Qt::Key_Up || key == Qt::Key_Down) return QApplication::sendEvent(tree_, event);
    return QWidget::eventFilter(watched, event);
}

QTreeWidgetItem* Gallery::add_group(const QString& title, int place) {
    auto* group = new QTreeWidgetItem({title});
    QFont bold = font();
    bold.setBold(true);
    group->setFont(0, bold);
    tree_->insertTopLevelItem(place, group);
    group->setFirstColumnSpanned(true);
    group->setExpanded(true);
    return group;
}

void Gallery::list_benchmarks() {
    qDeleteAll(benchmarks_->takeChildren());
    for (const Benchmark& benchmark : all_benchmarks()) {
        QTreeWidgetItem* item =
            add_item(benchmarks_, qs(benchmark.name), qs(benchmark.key), qs(benchmark.description()));
        item->setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
        item->setForeground(1, QColor(0x868E98));
        if (benchmark.family != nullptr) {
            item->setText(1,
                          qs(grouped_text(generated_size(*benchmark.family, benchmark.parameters).states)));
        } else if (const auto path = find_benchmark_file(benchmark.key, model_folder_paths())) {
            item->setData(0, source_role, from_path(*path));
            item->setText(1, "file");
        } else {
            item->setForeground(0, QColor(0x868E98));
        }
    }
}

void Gallery::list_folders() {
    list_benchmarks();
    lister_.start(
        [folders = model_folders()](const JobContext& context) {
            QList<std::pair<QString, QStringList>> listings;
            for (const QString& folder : folders)
                listings.emplace_back(folder, list_model_files(folder, context.stop()));
            return listings;
        },
        [this](const QList<std::pair<QString, QStringList>>& listings) {
            while (tree_->topLevelItemCount() > own_groups) delete tree_->topLevelItem(own_groups);
            for (const auto& [folder, files] : listings) {
                QTreeWidgetItem* group =
                    add_group(QDir(folder).dirName() + (files.isEmpty() ? " (no models)" : ""),
                              tree_->topLevelItemCount());
                group->setData(0, source_role, folder);
                group->setToolTip(0, as_tooltip(folder));
                for (const QString& file : files)
                    add_item(group, QFileInfo(file).fileName(), file, file)
                        ->setFirstColumnSpanned(files.size() < 200);
            }
            apply_search();
        });
}

void Gallery::list_recent() {
    qDeleteAll(recent_->takeChildren());
    for (const QString& file : DocumentFiles::recent_files())
        add_item(recent_, QFileInfo(file).fileName(), file, file)->setFirstColumnSpanned(true);
    apply_search();
    mark_open_model();
}

void Gallery::apply_search() {
    const QString wanted = search_->text().trimmed();
    for (QTreeWidgetItemIterator item(tree_); *item != nullptr; ++item) {
        if ((*item)->parent() != nullptr)
            (*item)->setHidden(
                !(*item)->data(0, search_role).toString().contains(wanted, Qt::CaseInsensitive));
    }
    recent_->setHidden(recent_->childCount() == 0);
}

void Gallery::mark_best_match() {
    const QString wanted = search_->text().trimmed();
    const auto rank = [&wanted](const QTreeWidgetItem* item) {
        const QString name = item->text(0);
        return std::tuple(name.compare(wanted, Qt::CaseInsensitive) != 0,
                          !name.startsWith(wanted, Qt::CaseInsensitive),
                          !name.contains(wanted, Qt::CaseInsensitive));
    };
    QTreeWidgetItem* best = nullptr;
    for (QTreeWidgetItemIterator item(tree_, QTreeWidgetItemIterator::NotHidden); *item != nullptr; ++item) {
        if ((*item)->parent() != nullptr && (best == nullptr || rank(*item) < rank(best))) best = *item;
    }
    tree_->setCurrentItem(best);
    if (best == nullptr) summary_->setPlainText("No model matches. File > Open takes any file.");
}

void Gallery::describe(const QTreeWidgetItem* item) {
    if (item == nullptr || item->parent() == nullptr) return;
    const QString source = item->data(0, source_role).toString();
    if (document_.version() && source == document_.version()->source)
        return summary_->show_version(*document_.version());
    if (item->parent() == programs_)
        return summary_->show_program(*find_bundled_program(source.toStdString()));
    const Benchmark* benchmark = find_benchmark(source.toStdString());
    benchmark != nullptr ? summary_->show_benchmark(*benchmark) : summary_->setPlainText(source);
}

void Gallery::mark_open_model() {
    if (!document_.version() || files_.is_loading() || !search_->text().isEmpty()) return;
    summary_->show_version(*document_.version());
    const auto is_open = [this](const QTreeWidgetItem* item) {
        return item != nullptr && item->parent() != nullptr &&
               item->data(0, source_role) == document_.version()->source;
    };
    if (is_open(tree_->currentItem())) return;
    QTreeWidgetItemIterator item(tree_);
    while (*item != nullptr && !is_open(*item)) ++item;
    tree_->setCurrentItem(*item);
}

void Gallery::open(const QTreeWidgetItem* item) {
    if (item == nullptr || item->parent() == nullptr) return;
    const QString source = item->data(0, source_role).toString();
    const Benchmark* benchmark = find_benchmark(source.toStdString());
    if (benchmark != nullptr && benchmark->family == nullptr) return summary_->show_benchmark(*benchmark);
    emit finished();
    if (!document_.version() || source != document_.version()->source)
        benchmark != nullptr || item->parent() == programs_ ? files_.open_bundled(source)
                                                            : files_.open_file(source);
    mark_open_model();
}

void Gallery::new_from_family() {
    emit finished();
    FamilyDialog dialog(document_.version() ? find_benchmark(document_.version()->benchmark()) : nullptr,
                        owner_);
    if (dialog.exec() != QDialog::Accepted) return;
    files_.open_new("New " + qs(dialog.family().name),
                    [&family = dialog.family(), given = dialog.parameters()] {
                        std::ostringstream text;
                        write_model(*generate(family, given), model_formats().usual(),
                                    generated_title(family.name, family, given), text);
                        return std::move(text).str();
                    });
}

void Gallery::choose_folder() {
    emit finished();
    const QString folder = QFileDialog::getExistingDirectory(owner_, "Add a folder of models");
    if (!folder.isEmpty()) add_folder(folder);
}

void Gallery::add_folder(const QString& folder) {
    set_model_folders(model_folders() << QDir(folder).absolutePath());
    list_folders();
    emit folder_added();
}

}  // namespace boundscope::ui
