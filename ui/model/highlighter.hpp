#pragma once

#include <QSyntaxHighlighter>

#include "core/formats/model_formats.hpp"

namespace boundscope::ui {

/// Colours a model's text, line by line.
class Highlighter : public QSyntaxHighlighter {
public:
    using QSyntaxHighlighter::QSyntaxHighlighter;

    /// True if that changes the colours, which are then left to `rehighlight`.
    bool set_format(const ModelFormat& format) { return std::exchange(format_, &format) != &format; }

protected:
    void highlightBlock(const QString& line) override;

private:
    const ModelFormat* format_ = &model_formats().usual();
};

}  // namespace boundscope::ui
