#include "ui/document/model_version.hpp"

#include "core/formats/text/decode.hpp"
#include "core/model/fingerprint.hpp"
#include "core/run/paper_figures.hpp"

namespace boundscope::ui {

std::shared_ptr<const PomdpParts> ModelVersion::tables() const {
    if (loaded.draft || !model()) return loaded.draft;
    return {model(), &model()->parts()};
}

std::string ModelVersion::benchmark() const {
    const std::string key = benchmark_key_of(source.toStdString());
    return model() && has_benchmark_size(key, model()->state_count(), model()->action_count()) ? key : "";
}

VersionPtr ModelVersion::read(const QString& title, const QString& source, const QString& text,
                              LoadControl control) {
    control.keep_draft = true;
    auto version = std::make_shared<ModelVersion>(
        ModelVersion{title, source, text, read_model(plain_text(text.toStdString()), control), 0});
    if (version->model()) version->fingerprint = fingerprint_of(*version->model());
    return version;
}

}  // namespace boundscope::ui
