#include "ui/model/new_model_dialog.hpp"

#include <QDialogButtonBox>
#include <QRegularExpression>
#include <QShortcut>

#include "core/formats/cassandra/text_edits.hpp"
#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

using cassandra::Dimension;

constexpr std::array named_dimensions{Dimension::State, Dimension::Action, Dimension::Observation};
/// Each name is checked at each keystroke. Larger models are generated, and not typed.
constexpr qsizetype most_new_names = 200;
/// Up to here tables are written out, so that editing a cell changes a number where it stands.
constexpr qsizetype most_written_out = 24;

QStringList names_in(const QString& typed, Dimension dimension) {
    static const QRegularExpression separator("[\n\t,;]");
    const std::string noun(cassandra::noun_of(dimension));
    const QString text = typed.trimmed();
    QStringList names;
    for (const QString& cell : text.contains(separator) ? text.split(separator) : text.split(' ')) {
        if (!cell.trimmed().isEmpty()) names.push_back(cell.simplified().replace(' ', '-'));
    }
    if (const std::optional<std::uint64_t> count = parse_count(text.toStdString())) {
        names.clear();
        while (names.size() <= most_new_names && std::cmp_less(names.size(), *count))
            names.push_back(qs(noun) + '-' + QString::number(names.size() + 1));
    }
    if (names.isEmpty()) throw cassandra::EditError("Name at least one " + noun + '.');
    if (names.size() > most_new_names)
        throw cassandra::EditError("That is more than " + counted(most_new_names, noun) + '.');
    for (const QString& name : names) {
        cassandra::with_name(cassandra::blank_model_text(), dimension, 0, name.toStdString());
        if (names.count(name) > 1)
            throw cassandra::EditError("Two " + noun + "s are named " + in_quotes(name.toStdString()) + '.');
    }
    return names;
}

QString still_model_text(const QStringList& states, const QStringList& actions,
                         const QStringList& observations) {
    const bool is_written_out =
        std::max({states.size(), actions.size(), observations.size()}) <= most_written_out;
    const auto even_row = [](qsizetype count) {
        return QStringList(count, qs(rounded_text(1.0 / static_cast<double>(count), 12))).join(' ') + '\n';
    };
    QString text =
        "# A new model. Build it in the tables, or type here.\n\ndiscount: 0.95\nvalues: reward\nstates: " +
        states.join(' ') + "\nactions: " + actions.join(' ') + "\nobservations: " + observations.join(' ') +
        "\n\nstart: " + (is_written_out && states.size() > 1 ? even_row(states.size()) : "uniform\n");
    if (!is_written_out) return text + "\nT: * identity\nO: * uniform\n";
    for (const QString& action : actions) {
        text += "\nT: " + action + '\n';
        for (qsizetype state = 0; state < states.size(); ++state) {
            QStringList row(states.size(), "0");
            row[state] = "1";
            text += row.join(' ') + '\n';
        }
    }
    for (const QString& action : actions)
        text += "\nO: " + action + '\n' + even_row(observations.size()).repeated(states.size());
    return text + "\n# Rewards: action, state.\n";
}

}  // namespace

NewModelDialog::NewModelDialog(QWidget* parent) : QDialog(parent) {
    setWindowTitle("New model");
    setObjectName("new_model_dialog");
    const std::array examples{"good\nworn\nbroken", "run\nrepair", "quiet\nnoisy"};
    auto* lists = new QWidget;
    auto* row = new QHBoxLayout(lists);
    row->setContentsMargins(0, 0, 0, 0);
    for (std::size_t i = 0; i < fields_.size(); ++i) {
        const QString noun = qs(cassandra::noun_of(named_dimensions.at(i)));
        QPlainTextEdit* field = fields_.at(i) = new QPlainTextEdit;
        field->setObjectName("new_" + noun + 's');
        field->setPlaceholderText(QString("Such as\n") + examples.at(i));
        field->setTabChangesFocus(true);
        row->addWidget(column_in(new QWidget, {heading(capitalised(noun) + 's'), field}, field, 0));
        connect(field, &QPlainTextEdit::textChanged, this, &NewModelDialog::check);
    }
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    create_ = buttons->addButton("Create", QDialogButtonBox::AcceptRole);
    size_->setObjectName("new_model_size");
    column_in(this,
              {faint_label("Type one name per line, paste them from a spreadsheet, or just say how many. "
                           "They can be changed later."),
               lists, size_, buttons},
              lists, 12);
    resize(540, 340);
    connect(new QShortcut(Qt::CTRL | Qt::Key_Return, this), &QShortcut::activated, create_,
            &QPushButton::click);
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    check();
}

std::array<QStringList, 3> NewModelDialog::names() const {
    std::array<QStringList, 3> all;
    for (std::size_t i = 0; i < all.size(); ++i)
        all.at(i) = names_in(fields_.at(i)->toPlainText(), named_dimensions.at(i));
    return all;
}

std::function<std::string()> NewModelDialog::text_maker() const {
    return [all = names()] { return still_model_text(all[0], all[1], all[2]).toStdString(); };
}

void NewModelDialog::check() {
    try {
        const std::array<QStringList, 3> all = names();
        QStringList counts;
        for (std::size_t i = 0; i < all.size(); ++i) {
            counts.push_back(qs(counted(static_cast<std::size_t>(all.at(i).size()),
                                        cassandra::noun_of(named_dimensions.at(i)))));
        }
        size_->setText(counts.join(", "));
        create_->setEnabled(true);
    } catch (const cassandra::EditError& error) {
        size_->setText(qs(error.what()));
        create_->setEnabled(false);
    }
    const bool is_filled_in = std::ranges::none_of(
        fields_, [](const QPlainTextEdit* field) { return field->document()->isEmpty(); });
    set_alarmed(size_, is_filled_in && !create_->isEnabled());
}

}  // namespace boundscope::ui
