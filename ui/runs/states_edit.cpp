#include "ui/runs/states_edit.hpp"

#include <QAbstractItemView>
#include <QAction>
#include <QKeyEvent>
#include <QPainter>

#include "core/formats/text/words.hpp"
#include "ui/common/text.hpp"
#include "ui/common/theme.hpp"

namespace boundscope::ui {
namespace {

/// Nobody scrolls through more. Typing narrows the list.
constexpr int most_offers = 300;

QIcon arrow_down() {
    QPixmap pixmap(32, 32);
    pixmap.fill(Qt::transparent);
    QPainter painter(&pixmap);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    painter.setBrush(QColor(0x808891));
    painter.drawPolygon(QPolygonF{{8, 12}, {24, 12}, {16, 21}});
    painter.end();
    return {pixmap};
}

}  // namespace

StatesEdit::StatesEdit(const QString& name, const QString& placeholder) {
    setObjectName(name);
    setPlaceholderText(placeholder);
    setMaxLength(std::numeric_limits<int>::max());
    setToolTip(as_tooltip("Labels, names or numbers of states, between commas. The Down key lists them."));
    list_->setWidget(this);
    list_->setCompletionMode(QCompleter::UnfilteredPopupCompletion);
    list_->setCompletionRole(Qt::UserRole);
    list_->setMaxVisibleItems(10);
    list_->popup()->setTextElideMode(Qt::ElideMiddle);
    connect(addAction(arrow_down(), TrailingPosition), &QAction::triggered, this, [this] {
        setFocus();
        end(false);
        offer_from(cursorPosition());
    });
    connect(list_, qOverload<const QString&>(&QCompleter::activated), this, &StatesEdit::take);
    connect(this, &QLineEdit::textChanged, this, &StatesEdit::read);
    connect(this, &QLineEdit::textEdited, this, &StatesEdit::offer_for_typing);
}

void StatesEdit::set_model(ModelPtr model) {
    if (model == model_) return;
    reader_.reset();
    model_ = std::move(model);
    if (model_) reader_.emplace(*model_);
    read();
}

void StatesEdit::set_states(const std::vector<Index>& states) {
    if (states == states_ && problem_.isEmpty() && reader_) return;
    QStringList numbers;
    for (std::size_t i = 0; !reader_ && i < states.size(); ++i) numbers.push_back(QString::number(states[i]));
    setText(reader_ ? qs(reader_->text_of(states)) : numbers.join(", "));
    setCursorPosition(0);
    if (!reader_) states_ = states;
}

void StatesEdit::read() {
    states_.clear();
    problem_.clear();
    try {
        if (reader_ && !text().isEmpty()) states_ = reader_->read(text().toStdString());
    } catch (const std::invalid_argument& problem) {
        problem_ = qs(problem.what());
    }
    QPalette marked;
    if (!problem_.isEmpty()) marked.setColor(QPalette::Text, QColor(alarm_colour));
    setPalette(marked);
}

bool StatesEdit::offer_from(qsizetype word_start) {
    word_start_ = word_start;
    const std::string word = text().mid(word_start, cursorPosition() - word_start).toStdString();
    offers_->clear();
    const auto offer = [&](const std::string& name, const std::string& note) {
        if (name.find(word) == std::string::npos) return;
        auto* item = new QStandardItem(qs(name + note));
        item->setData(qs(name), Qt::UserRole);
        offers_->appendRow(item);
    };
    if (!model_) return false;
    for (const StateLabel& label : model_->parts().labels)
        offer(label.name, "  (" + counted(label.states.size(), "state") + ')');
    for (Index state = 0; state < model_->state_count() && offers_->rowCount() < most_offers; ++state)
        offer(model_->states()[state], {});
    const bool is_typed_out = offers_->rowCount() == 1 && offers_->item(0)->data(Qt::UserRole) == qs(word);
    if (offers_->rowCount() == 0 || is_typed_out) {
        list_->popup()->hide();
    } else {
        list_->complete();
        list_->popup()->setCurrentIndex({});
    }
    return offers_->rowCount() > 0;
}

/// A comma may end a name, or be a part of one.
void StatesEdit::offer_for_typing() {
    const QString before = text().left(cursorPosition());
    const qsizetype after_blank = before.lastIndexOf(' ') + 1;
    const qsizetype after_comma = before.lastIndexOf(',') + 1;
    if (!hasFocus() || after_blank == before.size()) return list_->popup()->hide();
    if (!offer_from(after_blank) && after_comma > after_blank && after_comma < before.size())
        offer_from(after_comma);
}

void StatesEdit::take(const QString& name) {
    const QString before = text().left(word_start_).trimmed();
    const QString joint = before.isEmpty() || before.endsWith(',') ? "" : ",";
    const int from = static_cast<int>(word_start_);
    setSelection(from, cursorPosition() - from);
    insert(word_start_ > 0 && text()[word_start_ - 1] != ' ' ? joint + ' ' + name : name);
    list_->popup()->hide();
}

void StatesEdit::keyPressEvent(QKeyEvent* event) {
    const bool is_listing = list_->popup()->isVisible();
    const bool is_enter = event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter;
    if (is_listing && is_enter && list_->popup()->currentIndex().isValid()) return event->ignore();
    if (is_listing && is_enter) list_->popup()->hide();
    if (is_listing || event->key() != Qt::Key_Down) return QLineEdit::keyPressEvent(event);
    end(false);
    offer_from(cursorPosition());
}

}  // namespace boundscope::ui
