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

QString sizes_of(const ModelVersion& version) {
    const Pomdp& model = *version.model();
    std::string text = counted(model.state_count(), "state") + ", " +
                       counted(model.action_count(), "action") + ", " +
                       counted(model.observation_count(), "observation");
    if (model.horizon()) text += ", " + counted(*model.horizon(), "step");
    if (!version.takes_choices())
        text += model.discount() ? ", discount " + exact_text(*model.discount()) : ", no discount";
    return qs(text);
}

QString introduction_of(const ModelVersion& version) {
    const Benchmark* benchmark = find_benchmark(version.benchmark());
    const BundledProgram* program = find_bundled_program(version.source.toStdString());
    const QString story = benchmark != nullptr ? story_of(*benchmark)
                          : program != nullptr ? qs(program->description)
                                               : QString();
    return version.full_title() + ": " + sizes_of(version) + '.' + (story.isEmpty() ? story : '\n' + story);
}

ModelSummary::ModelSummary() {
    setObjectName("model_summary");
    setFrameShape(NoFrame);
    viewport()->setAutoFillBackground(false);
    document()->setDocumentMargin(2);
}

void ModelSummary::show_version(const ModelVersion& version) {
    QString html = "<b>" + version.full_title().toHtmlEscaped() + "</b>";
    const ModelPtr& model = version.model();
    if (!model) return setHtml(html + paragraph(version.lack()));
    html += paragraph(sizes_of(version));
    if (model->goal()) html += paragraph(qs(model->goal()->text));
    if (model->values() == ValueKind::Cost && !(model->goal() && model->goal()->is_probability()))
        html += paragraph("Its values are costs, so the informed bounds are lower bounds.");
    const auto warnings = static_cast<std::size_t>(
        std::ranges::count(version.loaded.diagnostics, Severity::Warning, &Diagnostic::severity));
    if (warnings > 0)
        html += "<b>" + paragraph(qs(counted(warnings, "warning")) + ": see the Model tab.") + "</b>";
    if (const Benchmark* benchmark = find_benchmark(version.benchmark())) html += about(*benchmark, true);
    if (const BundledProgram* program = find_bundled_program(version.source.toStdString()))
        html += paragraph(qs(program->description));
    setHtml(html);
}

void ModelSummary::show_benchmark(const Benchmark& benchmark) {
    setHtml("<b>" + qs(benchmark.name) + "</b>" + about(benchmark, false));
}

void ModelSummary::show_program(const BundledProgram& program) {
    setHtml("<b>" + qs(program.name) + "</b>" + paragraph(qs(program.description)));
}

}  // namespace boundscope::ui
