#pragma once

#include <QComboBox>

#include "core/experiment/sweep.hpp"
#include "ui/common/number_edit.hpp"
#include "ui/document/model_version.hpp"

namespace boundscope::ui {

/// Another version of the open model, to blend with.
struct BlendPartner {
    QString name;
    VersionPtr version;
    /// An earlier version is where the blend begins, and a file is where it ends.
    bool is_earlier = true;
};

/// One line that sets up a sweep of the open model, under the chosen objective.
class SweepForm : public QWidget {
    Q_OBJECT

public:
    SweepForm();

    void offer(VersionPtr version, SweepBase base, const Objective& objective,
               std::vector<BlendPartner> partners);
    /// Chooses it at the next offer.
    void pick(const QString& name) { picked_ = name; }
    static QString entry_of(const BlendPartner& partner);

    /// Why what is typed cannot be used; empty when it can. The sweep itself may have other problems.
    QString problem() const;
    /// These need an offer, and no problem.
    Sweep sweep() const;
    QString axis_title() const;
    /// Where the open model lies on that axis.
    std::optional<double> present_value() const;
    /// The words after `boundscope-cli sweep`. Empty while a model that it needs is in no file.
    std::vector<std::string> arguments() const;

    /// What was typed, to be restored at the next start.
    QVariantMap state() const;
    void restore(const QVariantMap& state);

signals:
    void changed();
    void file_wanted();

private:
    const SweptQuantity* quantity() const;
    const BlendPartner* partner() const;
    QString range_key() const;
    void take_choice();
    void show_range();
    RunSpec settings() const;

    VersionPtr version_;
    SweepBase base_;
    std::optional<Objective> objective_;
    std::vector<SweptQuantity> quantities_;
    std::vector<BlendPartner> partners_;
    QString picked_;
    int shown_ = 0;
    /// The two ends, as they were last typed for each model and quantity.
    QVariantMap ranges_;
    QComboBox* choice_ = new QComboBox;
    NumberEdit* from_;
    NumberEdit* to_;
    NumberEdit* steps_;
    NumberEdit* timeout_;
    QWidget* range_;
};

}  // namespace boundscope::ui
