#include "ui/experiments/experiments_tab.hpp"

namespace boundscope::ui {

ExperimentsTab::ExperimentsTab(ModelDocument& document, const RunList& runs)
    : sweep_(new SweepPage(document, runs)),
      pages_(inner_tabs({{experiment_, "Compare methods"}, {sweep_, "Sweep this model"}})) {
    pages_->setObjectName("experiment_pages");
    column_in(this, {pages_}, pages_, 0);
    connect(pages_, &QTabWidget::currentChanged, this, &ExperimentsTab::page_changed);
}

void ExperimentsTab::stop() {
    experiment_->stop();
    sweep_->stop();
}

void ExperimentsTab::open_results(const QStringList& paths) {
    pages_->setCurrentWidget(experiment_);
    experiment_->open_results(paths);
}

void ExperimentsTab::open_sweep(const QString& path) {
    pages_->setCurrentWidget(sweep_);
    sweep_->open_results(path);
}

}  // namespace boundscope::ui
