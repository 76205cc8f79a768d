#include "ui/model/structure_page.hpp"

#include <QHeaderView>
#include <QTableView>
#include <QToolButton>

#include "core/formats/cassandra/text_edits.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {

StructurePage::StructurePage(ModelDocument& document) : DraftPage(document) {
    using enum cassandra::Dimension;
    values_->addItems({"Maximise reward", "Minimise cost"});
    discount_->setMaximumWidth(80);
    QSplitter* lists =
        split(Qt::Horizontal, {{list_of(State), 1}, {list_of(Action), 1}, {list_of(Observation), 1}});
    editor_ = column_in(new QWidget,
                        {row_of({caption("Discount"), discount_, values_, nullptr}), lists,
                         faint_label("Double-click a name, or just type, to change it.")},
                        lists, 0);
    states_->hide();
    set_content(row_of({editor_, states_}));
    connect(discount_, &QLineEdit::textEdited, this,
            [this] { document_.hold_typing(discount_, [this] { take_discount(); }); });
    connect(discount_, &QLineEdit::editingFinished, this, &StructurePage::take_discount);
    connect(&document, &ModelDocument::replaced, this, [this] { growing_ = nullptr; });
    connect(values_, &QComboBox::activated, this, [this](int chosen) {
        document_.rewrite("set values", [chosen](std::string_view text) {
            return cassandra::with_values(text, static_cast<ValueKind>(chosen));
        });
    });
}

void StructurePage::take_discount() {
    document_.release_typing(discount_);
    if (!discount_->isModified()) return;
    discount_->setModified(false);
    if (!discount_->number()) return document_.refuse(discount_rule().requirement);
    document_.rewrite("set discount", [discount = *discount_->number()](std::string_view text) {
        return cassandra::with_discount(text, discount);
    });
}

QWidget* StructurePage::list_of(cassandra::Dimension dimension) {
    const QString noun = qs(cassandra::noun_of(dimension));
    NamesModel* names = lists_.emplace_back(new NamesModel(document_, dimension, this));
    auto* view = new QTableView;
    view->setObjectName(noun + "_list");
    view->setModel(names);
    watch_typing(view);
    view->setTextElideMode(Qt::ElideMiddle);
    view->setSelectionMode(QAbstractItemView::SingleSelection);
    view->setShowGrid(false);
    view->setWordWrap(false);
    view->setTabKeyNavigation(false);
    view->horizontalHeader()->hide();
    view->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
    view->verticalHeader()->hide();
    view->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 7);
    const auto tool = [&](const QString& verb, const std::function<void()>& action) {
        auto* made = new QToolButton;
        made->setObjectName(verb.toLower() + '_' + noun);
        made->setText(verb);
        connect(made, &QToolButton::clicked, this, action);
        return made;
    };
    QToolButton* remove = tool("Remove", [names, view] { names->remove(view->currentIndex().row()); });
    const auto follow = [view, remove] { remove->setEnabled(view->selectionModel()->hasSelection()); };
    connect(view->selectionModel(), &QItemSelectionModel::selectionChanged, this, follow);
    connect(names, &NamesModel::modelReset, this, follow);
    QToolButton* add = tool("Add", [this, names] {
        growing_ = names;
        names->add();
    });
    connect(names, &NamesModel::rowsInserted, this, [this, names, view](const QModelIndex&, int, int last) {
        if (names != growing_) return;
        if (document_.is_settled()) growing_ = nullptr;
        view->setFocus();
        view->setCurrentIndex(names->index(last));
        view->edit(names->index(last));
    });
    return column_in(new QWidget, {heading(capitalised(noun) + 's'), view, row_of({add, remove, nullptr})},
                     view, 0);
}

void StructurePage::show_parts(const std::shared_ptr<const PomdpParts>& parts) {
    const bool is_listed = parts && document_.version()->takes_choices();
    editor_->setVisible(!is_listed);
    states_->setVisible(is_listed);
    is_listed ? states_->show_list([parts] { return state_list(parts); }) : states_->clear();
    for (NamesModel* names : lists_) names->follow();
    editor_->setEnabled(is_editable());
    if (!parts) return;
    if (!discount_->isModified()) discount_->set_number(parts->discount);
    values_->setCurrentIndex(static_cast<int>(parts->values));
}

}  // namespace boundscope::ui
