#pragma once

#include <QHeaderView>

#include "ui/common/table_view.hpp"
#include "ui/runs/runs_model.hpp"

namespace boundscope::ui {

/// The runs, with their selection linked to the charts'.
class RunsTable : public TableView {
public:
    explicit RunsTable(RunList& runs);
    QSize sizeHint() const override {
        return {500, horizontalHeader()->height() + 7 * verticalHeader()->defaultSectionSize() + 4};
    }

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    void show_selection();

    RunList& runs_;
    RunsModel* runs_model_;
};

}  // namespace boundscope::ui
