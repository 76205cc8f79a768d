#pragma once

#include <QCompleter>
#include <QLineEdit>
#include <QStandardItemModel>

#include "core/formats/state_sets.hpp"

namespace boundscope::ui {

/// A field for a set of states. They are typed by label, name or number, or picked from a list that narrows
/// as one types.
class StatesEdit : public QLineEdit {
    Q_OBJECT

public:
    StatesEdit(const QString& name, const QString& placeholder);

    /// The text stays, and is read again.
    void set_model(ModelPtr model);
    void set_states(const std::vector<Index>& states);
    /// None while there is a problem.
    const std::vector<Index>& states() const { return states_; }
    const QString& problem() const { return problem_; }

protected:
    void keyPressEvent(QKeyEvent* event) override;

private:
    void read();
    /// Lists what contains the text from `word_start` to the cursor. False if nothing does.
    bool offer_from(qsizetype word_start);
    void offer_for_typing();
    void take(const QString& name);

    ModelPtr model_;
    std::optional<StateSetReader> reader_;
    std::vector<Index> states_;
    QString problem_;
    QStandardItemModel* offers_ = new QStandardItemModel(this);
    QCompleter* list_ = new QCompleter(offers_, this);
    /// Where the text begins that a pick replaces.
    qsizetype word_start_ = 0;
};

}  // namespace boundscope::ui
