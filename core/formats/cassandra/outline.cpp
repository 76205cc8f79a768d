#include "core/formats/cassandra/outline.hpp"

#include <algorithm>

#include "core/formats/cassandra/text_edits.hpp"
#include "core/formats/model_file.hpp"
#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::cassandra {

Outline::Outline(std::string_view text)
    : text_(text), context_(text, {}), preamble_(context_), draft_(read_model(text, {{}, {}, true}).draft) {
    if (!draft_) throw EditError("Mend the errors in the text first.");
    StatementReader reader(text);
    for (Statement statement; reader.read(statement);) {
        if (!statement.is_table()) preamble_.read(statement);
        if (statement.is_table()) preamble_.separate_values(statement);
        statements_.push_back(statement);
    }
}

const Statement* Outline::last(Keyword keyword) const {
    const auto found = std::find_if(statements_.rbegin(), statements_.rend(),
                                    [&](const Statement& statement) { return statement.keyword == keyword; });
    return found == statements_.rend() ? nullptr : &*found;
}

const Statement* Outline::start() const {
    const auto found =
        std::find_if(statements_.rbegin(), statements_.rend(), std::mem_fn(&Statement::is_start));
    return found == statements_.rend() ? nullptr : &*found;
}

const Statement& Outline::declaration(Dimension dimension) const {
    return *last(static_cast<Keyword>(static_cast<int>(Keyword::States) + static_cast<int>(dimension)));
}

void Outline::replace(std::string_view part, std::string replacement) {
    replacements_.push_back({context_.offset_of(part), part.size(), std::move(replacement)});
}

void Outline::replace_number(std::string_view number, double value) {
    // Only its sign may have parted it from what stands before it, as in "1-2".
    const char before = text_[context_.offset_of(number) - 1];
    replace(number, (is_blank(before) || before == ':' ? "" : " ") + typed_number(value));
}

void Outline::insert_after(std::string_view part, std::string addition) {
    replace(part.substr(part.size()), std::move(addition));
}

void Outline::remove(const Statement& statement) {
    for (const std::string_view word : Words(statement.whole()).rest()) remove_word(word);
}

void Outline::remove_word(std::string_view word) {
    const std::size_t offset = context_.offset_of(word);
    const std::size_t begin = text_.substr(0, offset).find_last_not_of(" \t") + 1;
    const bool leads_line = begin == 0 || text_[begin - 1] == '\n';
    const std::size_t end = leads_line
                                ? std::min(text_.find_first_not_of(" \t", offset + word.size()), text_.size())
                                : offset + word.size();
    replacements_.push_back({leads_line ? offset : begin, end - (leads_line ? offset : begin), {}});
}

void Outline::append_line(const std::string& line) {
    appended_ += line + '\n';
}

void Outline::write_start(SparseView start, Index state_count) {
    std::string line = "start:";
    for (Index state = 0; state < state_count; ++state) line += ' ' + typed_number(start.at(state));
    if (state_count == 1 && parse_count(line.substr(7))) line += ".0";  // or it would be an index
    if (const Statement* old = this->start()) {
        replace(old->keyword_text.substr(0, 0), line);
        for (const std::string_view word : Words(old->whole()).rest()) {
            if (word.data() == old->keyword_text.data()) {
                replace(word, {});
            } else {
                remove_word(word);
            }
        }
        return;
    }
    const auto first_table = std::ranges::find_if(statements_, &Statement::is_table);
    const std::string_view before = std::prev(first_table)->whole();
    const std::size_t end = context_.offset_of(before) + before.size();
    const std::size_t next =
        first_table == statements_.end() ? text_.size() : context_.offset_of(first_table->whole());
    const std::size_t line_end = text_.find('\n', end);
    replacements_.push_back(
        {line_end < next ? line_end : end, 0, '\n' + line + (line_end < next ? "" : "\n")});
}

std::string Outline::result() const {
    std::vector<Replacement> sorted = replacements_;
    std::ranges::stable_sort(sorted, {}, &Replacement::offset);
    std::string result;
    std::size_t copied = 0;
    for (const Replacement& replacement : sorted) {
        if (replacement.offset > copied) result += text_.substr(copied, replacement.offset - copied);
        result += replacement.text;
        copied = std::max(copied, replacement.offset + replacement.length);
        const bool has_emptied_line =
            replacement.text.empty() && result.ends_with('\n') && text_.substr(copied).starts_with('\n');
        if (has_emptied_line) ++copied;
    }
    result += text_.substr(copied);
    if (!appended_.empty() && !result.ends_with('\n')) result += '\n';
    return result + appended_;
}

std::string typed_number(double number) {
    return rounded_text(number, 12);
}

}  // namespace boundscope::cassandra
