#pragma once

#include <QSyntaxHighlighter>

namespace boundscope::ui {

/// Colours Cassandra's format and XML, line by line.
class Highlighter : public QSyntaxHighlighter {
public:
    using QSyntaxHighlighter::QSyntaxHighlighter;
    void set_xml(bool is_xml) { is_xml_ = is_xml; }

protected:
    void highlightBlock(const QString& line) override;

private:
    bool is_xml_ = false;
};

}  // namespace boundscope::ui
