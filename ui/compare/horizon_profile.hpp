#pragma once

#include <QTimer>
#include <map>

#include "ui/charts/chart_data.hpp"
#include "ui/runs/findings.hpp"

namespace boundscope::ui {

/// The findings at the start for horizons up to the chosen one, filled in by a worker.
class HorizonProfile : public QObject {
    Q_OBJECT

public:
    /// In the file's terms.
    struct Sample {
        /// By the run's id.
        QHash<int, double> bounds;
        std::optional<double> policy;
    };

    explicit HorizonProfile(Findings& findings);

    /// Starts on what is missing, beginning with the chosen steps to go.
    void update();
    /// Null until it is known.
    const Sample* at(Index steps) const;
    /// Each bound, and the best policy, against the horizon. It needs a model.
    ChartData chart() const;

signals:
    void grown();
    void failed(const QString& cause);

private:
    std::optional<Range> telling_range() const;

    Findings& findings_;
    std::vector<Finding> bounds_;
    std::vector<Finding> policies_;
    std::map<Index, Sample> samples_;
    /// The steps to go that the worker was last started for.
    Index asked_for_ = 0;
    QTimer delay_;
    Job job_;
};

}  // namespace boundscope::ui
