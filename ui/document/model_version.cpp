#include "ui/document/model_version.hpp"

#include "core/formats/text/decode.hpp"
#include "core/model/fingerprint.hpp"
#include "core/run/paper_figures.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {

std::shared_ptr<const PomdpParts> ModelVersion::tables() const {
    if (loaded.draft || !model()) return loaded.draft;
    return {model(), &model()->parts()};
}

std::string ModelVersion::benchmark() const {
    const std::string key = benchmark_key_of(source.toStdString());
    return model() && has_benchmark_size(key, model()->state_count(), model()->action_count()) ? key : "";
}

QString ModelVersion::constants_text() const {
    QStringList pairs;
    for (const OfferedChoices::Constant& open : loaded.offered.constants) {
        if (const auto given = choices.constants.find(open.name); given != choices.constants.end())
            pairs.push_back(qs(open.name) + '=' + qs(given->second).trimmed());
    }
    return pairs.join(',');
}

QStringList ModelVersion::missing_constants() const {
    QStringList names;
    for (const OfferedChoices::Constant& open : loaded.offered.constants) {
        if (open.usual.empty() && !choices.constants.contains(open.name)) names.push_back(qs(open.name));
    }
    return names;
}

QString ModelVersion::full_title() const {
    return constants_text().isEmpty() ? title : title + " (" + constants_text().replace(",", ", ") + ')';
}

bool ModelVersion::lacks_only_choices() const {
    const auto errors = std::ranges::count(loaded.diagnostics, Severity::Error, &Diagnostic::severity);
    return errors > 0 &&
           errors == std::ranges::count_if(loaded.diagnostics, [](const Diagnostic& one) {
               return one.severity == Severity::Error &&
                      (one.kind == DiagnosticKind::Constant || one.kind == DiagnosticKind::Property);
           });
}

QString ModelVersion::lack() const {
    if (!lacks_only_choices()) return "There is no valid model. The Model tab lists its problems.";
    QStringList names = missing_constants();
    if (names.isEmpty()) {
        const auto error = std::ranges::find(loaded.diagnostics, Severity::Error, &Diagnostic::severity);
        return capitalised(qs(explanation_of(*error))) + (error->suggestion.empty() ? "." : "");
    }
    const QString last = names.takeLast();
    return "Give " + (names.isEmpty() ? last : names.join(", ") + " and " + last) +
           " a value in the Model tab.";
}

VersionPtr ModelVersion::read(const QString& title, const QString& source, const QString& text,
                              LoadControl control) {
    control.keep_draft = true;
    const std::string plain = plain_text(text.toStdString());
    auto version = std::make_shared<ModelVersion>(
        ModelVersion{title, source, text, read_model(plain, control), 0, control.choices});
    // What was typed for a constant is kept while the text has no use for it.
    const auto is_unused = [&open = version->loaded.offered.constants](const auto& given) {
        return std::ranges::count(open, given.first, &OfferedChoices::Constant::name) == 0;
    };
    if (std::erase_if(control.choices.constants, is_unused) > 0 && version->lacks_only_choices())
        version->loaded = read_model(plain, control);
    if (version->model()) version->fingerprint = fingerprint_of(*version->model());
    return version;
}

}  // namespace boundscope::ui
