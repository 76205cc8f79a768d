#include "ui/document/kept_choices.hpp"

#include <QJsonArray>
#include <QJsonDocument>
#include <QSettings>

#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

constexpr const char* kept_choices_key = "files/choices";
/// The whole list is written at each change.
constexpr qsizetype most_kept_choices = 50;

QJsonArray all_kept_choices() {
    return QJsonDocument::fromJson(QSettings().value(kept_choices_key).toByteArray()).array();
}

}  // namespace

QJsonObject json_of(const ModelChoices& choices) {
    QJsonObject constants;
    for (const auto& [name, value] : choices.constants) constants[qs(name)] = qs(value);
    return {{"constants", constants},
            {"property", qs(choices.property)},
            {"properties_file", qs(choices.properties_file)}};
}

ModelChoices choices_in(const QJsonObject& json) {
    ModelChoices choices{
        {}, json["property"].toString().toStdString(), json["properties_file"].toString().toStdString()};
    const QJsonObject constants = json["constants"].toObject();
    for (const QString& name : constants.keys())
        choices.constants[name.toStdString()] = constants[name].toString().toStdString();
    return choices;
}

void keep_choices(const QString& source, ModelChoices choices) {
    choices.properties_file.clear();
    if (source.isEmpty() || choices == kept_choices(source).value_or(ModelChoices())) return;
    QJsonArray all{QJsonObject{{"source", source}, {"choices", json_of(choices)}}};
    for (const auto& other : all_kept_choices()) {
        if (other.toObject()["source"] != source && all.size() < most_kept_choices) all.push_back(other);
    }
    QSettings().setValue(kept_choices_key, QJsonDocument(all).toJson(QJsonDocument::Compact));
}

std::optional<ModelChoices> kept_choices(const QString& source) {
    for (const auto& kept : all_kept_choices()) {
        const QJsonObject json = kept.toObject();
        if (json["source"] == source) return choices_in(json["choices"].toObject());
    }
    return std::nullopt;
}

}  // namespace boundscope::ui
