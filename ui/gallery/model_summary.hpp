#pragma once

#include <QTextBrowser>

#include "core/generators/catalogue.hpp"
#include "core/run/bundled_programs.hpp"
#include "ui/document/model_version.hpp"

namespace boundscope::ui {

/// Of a valid model: "2 states, 3 actions, 2 observations, discount 0.95".
QString sizes_of(const ModelVersion& version);
/// A valid model's title and sizes, and for a benchmark what it is about.
QString introduction_of(const ModelVersion& version);

/// What a model is: its sizes, where it comes from, and what the paper reports on it.
class ModelSummary : public QTextBrowser {
public:
    ModelSummary();
    void show_version(const ModelVersion& version);
    /// For one that is not open.
    void show_benchmark(const Benchmark& benchmark);
    void show_program(const BundledProgram& program);
};

}  // namespace boundscope::ui
