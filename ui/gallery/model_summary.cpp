#include "ui/gallery/model_summary.hpp"

#include "core/formats/text/words.hpp"
#include "core/run/paper_figures.hpp"
#include "core/run/value_text.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

QString paragraph(const QString& text) {
    return "<p style='margin: 4px 0'>" + text.toHtmlEscaped() + "</p>";
}

QString sizes_of(const Pomdp& model) {
    return qs(counted(model.state_count(), "state") + ", " + counted(model.action_count(), "action") + ", " +
              counted(model.observation_count(), "observation") + ", " +
              (model.horizon() ? counted(*model.horizon(), "step") + ", " : "") +
              (model.discount() ? "discount " + exact_text(*model.discount()) : "no discount"));
}

/// Without the advice on where to find its file.
QString story_of(const Benchmark& benchmark) {
    return qs(benchmark.description()).section(" It is not bundled", 0, 0);
}

QString about(const Benchmark& benchmark, bool is_open) {
    QStringList figures;
    for (const BoundInfo& info : all_bounds()) {
        const std::string value = paper_figure(benchmark.key, info.kind, std::nullopt, "value");
        if (!value.empty()) figures.push_back(qs(info.name) + QChar::Nbsp + qs(value));
    }
    figures.push_back("SARSOP's policy " +
                      qs(paper_figure(benchmark.key, BoundKind::Fib, SolverKind::Sarsop, "lower")));
    return paragraph(is_open ? story_of(benchmark) : qs(benchmark.description())) + "<i>" +
           paragraph(qs(benchmark.source())) + "</i>" +
           paragraph("The paper's figures, at discount 0.95: " + figures.join(", ") + '.');
}

}  // namespace

QString introduction_of(const ModelVersion& version) {
    const Benchmark* benchmark = find_benchmark(version.benchmark());
    return version.title + ": " + sizes_of(*version.model()) + '.' +
           (benchmark != nullptr ? '\n' + story_of(*benchmark) : QString());
}

ModelSummary::ModelSummary() {
    setObjectName("model_summary");
    setFrameShape(NoFrame);
    viewport()->setAutoFillBackground(false);
    document()->setDocumentMargin(2);
}

void ModelSummary::show_version(const ModelVersion& version) {
    QString html = "<b>" + version.title.toHtmlEscaped() + "</b>";
    const ModelPtr& model = version.model();
    if (!model) return setHtml(html + paragraph("It has errors. The Model tab lists them."));
    html += paragraph(sizes_of(*model));
    if (model->values() == ValueKind::Cost)
        html += paragraph("Its values are costs, so the informed bounds are lower bounds.");
    const auto warnings = static_cast<std::size_t>(
        std::ranges::count(version.loaded.diagnostics, Severity::Warning, &Diagnostic::severity));
    if (warnings > 0)
        html += "<b>" + paragraph(qs(counted(warnings, "warning")) + ": see the Model tab.") + "</b>";
    if (const Benchmark* benchmark = find_benchmark(version.benchmark())) html += about(*benchmark, true);
    setHtml(html);
}

void ModelSummary::show_benchmark(const Benchmark& benchmark) {
    setHtml("<b>" + qs(benchmark.name) + "</b>" + about(benchmark, false));
}

}  // namespace boundscope::ui
