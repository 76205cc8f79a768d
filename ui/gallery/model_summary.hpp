#pragma once

#include <QTextBrowser>

#include "core/generators/catalogue.hpp"
#include "ui/document/model_version.hpp"

namespace boundscope::ui {

/// A valid model's title and sizes, and for a benchmark what it is about.
QString introduction_of(const ModelVersion& version);

/// What a model is: its sizes, where it comes from, and what the paper reports on it.
class ModelSummary : public QTextBrowser {
public:
    ModelSummary();
    void show_version(const ModelVersion& version);
    /// For one that is not open.
    void show_benchmark(const Benchmark& benchmark);
};

}  // namespace boundscope::ui
