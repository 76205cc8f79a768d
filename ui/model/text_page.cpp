#include "ui/model/text_page.hpp"

#include <QScopedValueRollback>

#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

/// More needs less paging, and takes longer to lay out: about half a millisecond for each thousand.
constexpr qsizetype stretch_length = 30'000;
/// A line that is longer still is cut.
constexpr qsizetype longest_overhang = 5'000;

qsizetype line_start_near(const QString& text, qsizetype position) {
    if (position <= 0 || position >= text.size()) return std::clamp<qsizetype>(position, 0, text.size());
    const qsizetype from = std::max<qsizetype>(position - longest_overhang, 0);
    const qsizetype line_end = QStringView(text).mid(from, position - from).lastIndexOf(u'\n');
    return line_end >= 0 ? from + line_end + 1 : position - (text[position].isLowSurrogate() ? 1 : 0);
}

}  // namespace

TextPage::TextPage(ModelDocument& document)
    : document_(document),
      edit_(new CodeEdit(document.undo_stack())),
      highlighter_(new Highlighter(edit_->document())) {
    edit_->setObjectName("model_text");
    search_->setObjectName("text_search");
    search_->setPlaceholderText("Find, or :line");
    search_->setClearButtonEnabled(true);
    pager_ = row_of(
        {range_, button("Earlier", this, [this] { load_stretch(begin_ - stretch_length / 2); }),
         button("Later", this, [this] { load_stretch(begin_ + stretch_.size() + stretch_length / 2); })});
    column_in(this, {row_of({search_, search_result_}), edit_, pager_}, edit_, 0);

    connect(edit_->document(), &QTextDocument::contentsChange, this, &TextPage::take_typing);
    connect(search_, &QLineEdit::returnPressed, this, &TextPage::find_next);
    connect(search_, &QLineEdit::textChanged, search_result_, &QLabel::clear);
    connect(&document, &ModelDocument::text_changed, this, &TextPage::follow);
    connect(&document, &ModelDocument::version_changed, this, &TextPage::mark_problems);
    connect(&document, &ModelDocument::replaced, this, [this] {
        is_loaded_ = false;
        wanted_position_ = 0;
        invalidate();
    });
}

void TextPage::changeEvent(QEvent* event) {
    LazyView::changeEvent(event);
    if (event->type() == QEvent::PaletteChange) highlighter_->rehighlight();
}

void TextPage::refresh() {
    if (!is_loaded_) load_stretch(wanted_position_);
}

void TextPage::load_stretch(qsizetype around) {
    const QScopedValueRollback updating(is_updating_, true);
    const QString& text = document_.text();
    const bool is_short = text.size() <= 2 * stretch_length;
    around = std::clamp<qsizetype>(around, 0, text.size());
    begin_ = is_short ? 0 : line_start_near(text, around - stretch_length / 2);
    stretch_ =
        is_short
            ? text
            : text.mid(begin_, line_start_near(text, begin_ + stretch_length + longest_overhang) - begin_);
    is_loaded_ = true;
    if (document_.version()) highlighter_->set_format(*document_.version()->loaded.format);
    edit_->setPlainText(stretch_);
    const qsizetype first_line = 1 + QStringView(text).left(begin_).count(u'\n');
    edit_->set_first_line(first_line);
    pager_->setVisible(!is_short);
    range_->setText("Lines " + qs(grouped_text(static_cast<std::uint64_t>(first_line))) + " to " +
                    qs(grouped_text(static_cast<std::uint64_t>(first_line + edit_->blockCount() - 1))));
    mark_problems();
}

void TextPage::select(qsizetype position, qsizetype length) {
    if (!is_loaded_ || position < begin_ || position + length > begin_ + stretch_.size())
        load_stretch(position);
    QTextCursor cursor = edit_->textCursor();
    cursor.setPosition(static_cast<int>(position - begin_));
    cursor.setPosition(static_cast<int>(std::min(position + length - begin_, stretch_.size())),
                       QTextCursor::KeepAnchor);
    edit_->setTextCursor(cursor);
    edit_->centerCursor();
}

void TextPage::take_typing() {
    if (is_updating_ || !is_loaded_) return;
    const QScopedValueRollback updating(is_updating_, true);
    const QString typed = edit_->toPlainText();
    TextChange change = TextChange::between(std::exchange(stretch_, typed), typed);
    change.position += begin_;
    document_.change_text(change);
}

void TextPage::follow(const TextChange& change) {
    if (is_updating_) return;
    const qsizetype at = change.position - begin_;
    if (!is_loaded_ || at < 0 || at + change.removed.size() > stretch_.size() ||
        change.inserted.size() > stretch_length) {
        is_loaded_ = false;
        wanted_position_ = change.position;
        return invalidate();
    }
    const QScopedValueRollback updating(is_updating_, true);
    stretch_.replace(at, change.removed.size(), change.inserted);
    QTextCursor cursor = edit_->textCursor();
    cursor.setPosition(static_cast<int>(at));
    cursor.setPosition(static_cast<int>(at + change.removed.size()), QTextCursor::KeepAnchor);
    cursor.insertText(change.inserted);
    edit_->setTextCursor(cursor);
    edit_->ensureCursorVisible();
}

void TextPage::go_to(std::size_t line, std::size_t column) {
    const QString& text = document_.text();
    qsizetype position = 0;
    for (qsizetype end = 0; line > 1 && (end = text.indexOf(u'\n', position)) >= 0; --line)
        position = end + 1;
    select(std::min(position + static_cast<qsizetype>(std::max<std::size_t>(column, 1)) - 1, text.size()), 0);
    edit_->setFocus();
}

void TextPage::focus_search() {
    search_->setFocus();
    search_->selectAll();
}

void TextPage::find_next() {
    const QString wanted = search_->text();
    if (const auto line = wanted.startsWith(':') ? parse_count(wanted.mid(1).toStdString()) : std::nullopt)
        return go_to(*line, 1);
    qsizetype found =
        document_.text().indexOf(wanted, begin_ + edit_->textCursor().selectionEnd(), Qt::CaseInsensitive);
    if (found < 0) found = document_.text().indexOf(wanted, 0, Qt::CaseInsensitive);
    search_result_->setText(found < 0 ? "Not found" : "");
    if (found >= 0) select(found, wanted.size());
}

void TextPage::mark_problems() {
    QList<qsizetype> lines;
    if (!document_.version()) return;
    if (highlighter_->set_format(*document_.version()->loaded.format)) highlighter_->rehighlight();
    for (const Diagnostic& one : document_.version()->loaded.diagnostics) {
        if (one.severity == Severity::Error) lines.push_back(static_cast<qsizetype>(one.line));
    }
    edit_->mark_lines(lines);
}

}  // namespace boundscope::ui
