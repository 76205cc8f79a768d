#pragma once

#include <QComboBox>

#include "ui/runs/findings.hpp"

namespace boundscope::ui {

/// A list of names that keeps the user's choice while that is on offer.
class FindingChoice : public QComboBox {
public:
    FindingChoice();

    /// `extra` comes after the findings. Until the user chooses, the entry at `preferred` is current.
    void offer(const std::vector<Finding>& findings, std::size_t preferred, const QStringList& extra = {});
    /// As if the user had chosen it, for the next offer.
    void pick(const QString& name) { picked_ = name; }
    std::size_t chosen() const { return static_cast<std::size_t>(currentIndex()); }

private:
    QString picked_;
};

}  // namespace boundscope::ui
