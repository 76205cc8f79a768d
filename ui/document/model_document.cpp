#include "ui/document/model_document.hpp"

#include <QFileInfo>

#include "core/formats/text/decode.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {

class ModelDocument::ChangeCommand : public QUndoCommand {
public:
    ChangeCommand(ModelDocument& document, TextChange change, const QString& description)
        : QUndoCommand(description.isEmpty() ? "typing" : description),
          document_(document),
          change_(std::move(change)),
          is_typing_(description.isEmpty()) {}

    void redo() override { document_.apply(change_); }
    void undo() override { document_.apply(change_.reversed()); }
    int id() const override { return is_typing_ ? 1 : -1; }
    bool mergeWith(const QUndoCommand* next) override {
        return change_.absorb(static_cast<const ChangeCommand*>(next)->change_);
    }

private:
    ModelDocument& document_;
    TextChange change_;
    bool is_typing_;
};

ModelDocument::ModelDocument() {
    pause_.setSingleShot(true);
    pause_.setInterval(180);
    connect(&pause_, &QTimer::timeout, this, &ModelDocument::read_text);
    connect(&undo_stack_, &QUndoStack::cleanChanged, this, &ModelDocument::identity_changed);
    connect(&rewriter_, &Job::failed, this, [this](const QString& reason) {
        rewrites_.pop_front();
        if (!rewrites_.empty()) start_next_rewrite();
        refuse(reason);
        emit editing_changed();
    });
}

void ModelDocument::adopt(VersionPtr version, const QString& path, bool is_saved) {
    pause_.stop();
    reader_.cancel();
    rewriter_.cancel();
    rewrites_.clear();
    text_ = version->text;
    title_ = version->title;
    choices_ = version->choices;
    saved_source_ = version->source;
    path_ = path;
    undo_stack_.clear();
    if (!is_saved) undo_stack_.resetClean();
    emit replaced();
    emit choices_changed();
    set_version(std::move(version), false);
    emit identity_changed();
}

void ModelDocument::mark_saved(const QString& path) {
    path_ = saved_source_ = path;
    title_ = QFileInfo(path).fileName();
    undo_stack_.setClean();
    if (is_settled_) {
        auto renamed = std::make_shared<ModelVersion>(*version_);
        renamed->title = title_;
        renamed->source = path;
        set_version(std::move(renamed), false);
    } else {
        read_text();
    }
    emit identity_changed();
}

void ModelDocument::hold_typing(const QObject* field, std::function<void()> take) {
    typing_field_ = field;
    take_typing_ = std::move(take);
    emit editing_changed();
}

void ModelDocument::release_typing(const QObject* field) {
    if (field != typing_field_) return;
    typing_field_ = nullptr;
    emit editing_changed();
}

void ModelDocument::take_typing() {
    if (typing_field_ == nullptr) return;
    const std::function<void()> take = take_typing_;
    take();
}

QString ModelDocument::finish_edits() {
    QString refusal;
    const QObject listener;
    connect(this, &ModelDocument::edit_refused, &listener,
            [&refusal](const QString& reason) { refusal = reason; });
    take_typing();
    handle_events_while([this] { return !rewrites_.empty(); });
    return refusal;
}

QString ModelDocument::finish_reading() {
    QString refusal = finish_edits();
    if (pause_.isActive()) read_text();
    handle_events_while([this] { return reader_.is_running(); });
    return refusal;
}

void ModelDocument::change_text(const TextChange& change, const QString& description) {
    if (!change.is_empty()) undo_stack_.push(new ChangeCommand(*this, change, description));
}

void ModelDocument::set_choices(ModelChoices choices) {
    if (choices == choices_) return;
    choices_ = std::move(choices);
    read_soon();
    emit choices_changed();
    emit editing_changed();
}

void ModelDocument::return_to(const ModelVersion& version) {
    pause_.stop();
    reader_.cancel();
    choices_ = version.choices;
    auto earlier = std::make_shared<ModelVersion>(version);
    earlier->title = version_title();
    earlier->source = is_modified() ? QString() : saved_source_;
    emit choices_changed();
    set_version(std::move(earlier), true);
}

void ModelDocument::apply(const TextChange& change) {
    text_.replace(change.position, change.removed.size(), change.inserted);
    read_soon();
    emit text_changed(change);
    emit editing_changed();
}

void ModelDocument::read_soon() {
    is_settled_ = false;
    reader_.cancel();
    pause_.start();
}

QString ModelDocument::version_title() const {
    const QString edited = " (edited)";
    return is_modified() && !title_.endsWith(edited) ? title_ + edited : title_;
}

void ModelDocument::read_text() {
    pause_.stop();
    reader_.start(
        [title = version_title(), source = is_modified() ? QString() : saved_source_, text = text_,
         choices = choices_](const JobContext& context) {
            return ModelVersion::read(title, source, text, {context.stop(), {}, true, choices});
        },
        [this](VersionPtr version) { set_version(std::move(version), true); });
}

void ModelDocument::set_version(VersionPtr version, bool is_after_edit) {
    VersionPtr old = std::exchange(version_, std::move(version));
    is_settled_ = true;
    if (!is_modified()) dispose_elsewhere(std::exchange(saved_version_, version_));
    emit version_changed(is_after_edit);
    dispose_elsewhere(std::move(old));
}

void ModelDocument::rewrite(const QString& description, Rewrite rewrite) {
    rewrites_.emplace_back(description, std::move(rewrite));
    if (rewrites_.size() == 1) start_next_rewrite();
    emit editing_changed();
}

void ModelDocument::start_next_rewrite() {
    rewriter_.start(
        [text = text_, rewrite = rewrites_.front().second](const JobContext&) {
            return TextChange::between(text, qs(rewrite(plain_text(text.toStdString()))));
        },
        [this, text = text_](const TextChange& change) {
            // If the user has typed meanwhile, it is made again on the new text.
            if (text.constData() == text_.constData()) {
                change_text(change, rewrites_.front().first);
                rewrites_.pop_front();
            }
            if (rewrites_.empty()) return read_text();
            start_next_rewrite();
        });
}

}  // namespace boundscope::ui
