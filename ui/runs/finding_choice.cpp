#include "ui/runs/finding_choice.hpp"

#include "ui/common/widgets.hpp"

namespace boundscope::ui {

FindingChoice::FindingChoice() {
    setSizeAdjustPolicy(AdjustToContents);
    connect(this, &QComboBox::activated, this, [this] { picked_ = currentText(); });
}

void FindingChoice::offer(const std::vector<Finding>& findings, std::size_t preferred,
                          const QStringList& extra) {
    QStringList wanted;
    QStringList present;
    for (const Finding& finding : findings) wanted.push_back(finding.name);
    for (int i = 0; i < count(); ++i) present.push_back(itemText(i));
    if (wanted + extra != present) {
        clear();
        for (const Finding& finding : findings) addItem(swatch(finding.colour), finding.name);
        addItems(extra);
    }
    const int kept = findText(picked_);
    setCurrentIndex(kept >= 0 ? kept : static_cast<int>(preferred));
}

}  // namespace boundscope::ui
