#pragma once

#include <QStandardItemModel>
#include <QTreeView>

#include "core/formats/text/text_table.hpp"
#include "ui/runs/run_groups.hpp"

namespace boundscope::ui {

/// The runs under their models, with names that can be edited. Its rows are updated in place, so a name can
/// be typed while runs report.
class RunsTree : public QTreeView {
    Q_OBJECT

public:
    enum Column { Name, Lower, Upper, Gap, Time, Proof, Status, ColumnCount };

    explicit RunsTree(RunList& runs);

    /// Those that fit a run or a group, for its context menu.
    void add_run_actions(const QList<QAction*>& more);
    QSize sizeHint() const override;

signals:
    /// The name of the current run under the pointer; empty when there is none.
    void hovered(const QString& name);
    /// The user wants to go back to an earlier model or objective.
    void group_wanted(const boundscope::ui::VersionPtr& version,
                      const std::optional<boundscope::Objective>& objective);

protected:
    void paintEvent(QPaintEvent* event) override;
    bool viewportEvent(QEvent* event) override;

private:
    void follow();
    void show_group(int row, const RunGroup& group);
    void show_run(QStandardItem* parent, int row, const RunEntry& entry, bool is_current);
    void take_edit(const QStandardItem* item);
    void show_selection();
    /// That of the row, or of its run.
    std::optional<RunGroup> group_at(const QModelIndex& index) const;
    TextTable table() const;

    RunList& runs_;
    QStandardItemModel* rows_;
    bool is_following_ = false;
    /// The tree goes back to its top when this changes.
    QString first_group_;
    int running_id_ = 0;
};

}  // namespace boundscope::ui
