#pragma once

#include <QComboBox>
#include <QTreeWidget>

#include "core/formats/text/text_table.hpp"
#include "ui/common/widgets.hpp"
#include "ui/runs/findings.hpp"

namespace boundscope::ui {

/// "Why this value": each bound's backup of one action at the selected belief, opened up.
class BackupView : public LazyView {
public:
    explicit BackupView(Findings& findings);

private:
    struct Explanation {
        Finding finding;
        Backup backup;
        std::vector<double> action_values;
    };

    void refresh() override;
    void add(const Explanation& explanation);
    void add_branch(QTreeWidgetItem* parent, const BackupBranch& branch, const Pomdp& model);
    TextTable table() const;

    Findings& findings_;
    ModelPtr listed_model_;
    QComboBox* action_ = new QComboBox;
    QLabel* subject_ = faint_label();
    QTreeWidget* tree_ = new QTreeWidget;
    HintStack* stack_ = new HintStack(tree_);
    Job job_;
};

}  // namespace boundscope::ui
