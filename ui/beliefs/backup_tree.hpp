#pragma once

#include <QTreeWidget>

#include "core/formats/text/text_table.hpp"
#include "core/inspect/reasons.hpp"
#include "ui/runs/findings.hpp"

namespace boundscope::ui {

/// Backups opened up: a bound into the outcomes of its action, and each outcome into the beliefs that the
/// bound writes it as.
class BackupTree : public QTreeWidget {
public:
    enum Column { Name, Weight, Value, Weighted, How, ColumnCount };

    BackupTree();
    void add(const Finding& finding, const Account& account, const ShortNames& states);

private:
    static void add_branch(QTreeWidgetItem* parent, const BackupBranch& branch, const Pomdp& model,
                           const ShortNames& states, bool is_last_step);
    TextTable table() const;
};

}  // namespace boundscope::ui
