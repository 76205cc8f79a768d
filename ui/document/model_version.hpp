#pragma once

#include <QStringList>

#include "core/formats/model_file.hpp"

namespace boundscope::ui {

/// One text of a model, and what reading it gave. Runs keep the version that they ran on.
struct ModelVersion {
    QString title;
    /// The file or bundled name that holds exactly this text; empty after an edit.
    QString source;
    QString text;
    LoadResult loaded;
    /// Equal for versions that are the same model; 0 for one with errors.
    std::uint64_t fingerprint = 0;
    /// As typed, so also with constants that this text does not leave open.
    ModelChoices choices = {};

    const ModelPtr& model() const { return loaded.model; }
    /// As written where that is known, also when rows do not sum to 1. Null after a syntax error.
    std::shared_ptr<const PomdpParts> tables() const;
    /// The paper's benchmark that this is, by its name and sizes; otherwise empty.
    std::string benchmark() const;

    /// Whether its format has constants and properties.
    bool takes_choices() const { return loaded.format->takes_choices; }
    /// "N=4,R=1": the constants that the text leaves open, with the values that were typed.
    QString constants_text() const;
    QStringList missing_constants() const;
    /// The title, with those constants.
    QString full_title() const;
    /// Whether there is no model only because of its constants or its property.
    bool lacks_only_choices() const;
    /// Why there is no model, and what to do about it.
    QString lack() const;

    /// Slow, so it is for workers.
    static std::shared_ptr<const ModelVersion> read(const QString& title, const QString& source,
                                                    const QString& text, LoadControl control = {});
};

using VersionPtr = std::shared_ptr<const ModelVersion>;

}  // namespace boundscope::ui
