#pragma once

#include <QComboBox>
#include <QTextBrowser>

#include "ui/beliefs/backup_tree.hpp"
#include "ui/common/widgets.hpp"

namespace boundscope::ui {

/// "Why this value": how each bound arrives at its value for the selected belief, in words and in numbers.
class BackupView : public LazyView {
public:
    explicit BackupView(Findings& findings);

private:
    void refresh() override;
    /// Those that are available at the selected belief. The choice stays while it is among them.
    void list_actions();
    void show_accounts(const std::vector<Finding>& all, const std::vector<Account>& accounts,
                       std::optional<double> earned);

    Findings& findings_;
    QStringList listed_actions_;
    QComboBox* action_ = new QComboBox;
    QLabel* subject_ = new LineLabel("explained_belief");
    QTextBrowser* words_ = new QTextBrowser;
    BackupTree* tree_ = new BackupTree;
    HintStack* stack_;
    Job job_;
};

}  // namespace boundscope::ui
