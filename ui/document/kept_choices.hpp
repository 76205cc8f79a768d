#pragma once

#include <QJsonObject>
#include <optional>

#include "core/formats/model_choices.hpp"

/// Constants and properties outside a workspace.
namespace boundscope::ui {

QJsonObject json_of(const ModelChoices& choices);
ModelChoices choices_in(const QJsonObject& json);

/// What was last typed for a file or a bundled model, which comes back when it is opened again. The
/// properties file is not kept with it.
void keep_choices(const QString& source, ModelChoices choices);
std::optional<ModelChoices> kept_choices(const QString& source);

}  // namespace boundscope::ui
