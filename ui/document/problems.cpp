#include "ui/document/problems.hpp"

#include <QStringList>

#include "ui/common/text.hpp"

namespace boundscope::ui {

std::vector<Problem> problems_in(const std::vector<Diagnostic>& diagnostics) {
    constexpr qsizetype most_messages = 3;
    std::vector<Problem> problems;
    for (auto first = diagnostics.begin(); first != diagnostics.end();) {
        const auto end = std::find_if(first, diagnostics.end(), [&](const Diagnostic& other) {
            return other.line != first->line || other.column != first->column;
        });
        Problem& problem = problems.emplace_back(Problem{first->severity, first->line, first->column, {}});
        QStringList messages;
        for (; first != end; ++first) {
            messages.push_back(qs(explanation_of(*first)));
            problem.severity = std::min(problem.severity, first->severity);
        }
        messages.removeDuplicates();
        problem.text = messages.mid(0, most_messages).join('\n');
        if (messages.size() > most_messages)
            problem.text += QString("\n…and %1 more here.").arg(messages.size() - most_messages);
        if (problem.line > 0)
            problem.text.prepend(QString("Line %1, column %2: ").arg(problem.line).arg(problem.column));
        problem.text = capitalised(problem.text);
    }
    return problems;
}

}  // namespace boundscope::ui
