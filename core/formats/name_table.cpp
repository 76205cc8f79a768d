#include "core/formats/name_table.hpp"

#include <fmt/format.h>

#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

/// Whether the word is one of several in the label, between semicolons or commas.
bool joins(std::string_view label, std::string_view word) {
    for (std::size_t end = label.find_first_of(";,"); end != std::string_view::npos;
         end = label.find_first_of(";,")) {
        if (label.substr(0, end) == word) return true;
        label.remove_prefix(end + 1);
    }
    return label == word;
}

}  // namespace

bool NameTable::add(std::string_view name) {
    if (!indices_.emplace(name, count_).second) return false;
    if (parse_count(name).value_or(count_) != count_) has_misleading_numbers_ = true;
    labels_.push_back(name);
    ++count_;
    return true;
}

std::optional<Index> NameTable::find(std::string_view word) const {
    if (!labels_.empty()) {
        if (const auto found = indices_.find(word); found != indices_.end()) return found->second;
        if (has_misleading_numbers_) return std::nullopt;
    }
    if (prefix_ != '\0' && word.starts_with(prefix_)) word.remove_prefix(1);
    const std::optional<std::uint64_t> number = parse_count(word);
    if (!number || *number >= count_) return std::nullopt;
    return static_cast<Index>(*number);
}

std::string NameTable::advice_on(std::string_view word) const {
    for (const std::string_view label : labels_) {
        if (joins(label, word))
            return fmt::format("{} is declared as one name. Separate names with spaces only.",
                               in_quotes(label));
    }
    if (labels_.empty() || (parse_count(word) && !has_misleading_numbers_)) {
        const std::string prefix = prefix_ == '\0' ? "" : std::string(1, prefix_);
        return fmt::format("They are numbered from {0}0 to {0}{1}.", prefix, count_ - 1);
    }
    return suggest_nearest(word, labels_);
}

std::string NameTable::name_of(Index index) const {
    if (!labels_.empty()) return std::string(labels_[index]);
    return prefix_ == '\0' ? std::to_string(index) : fmt::format("{}{}", prefix_, index);
}

Names NameTable::names() const {
    return labels_.empty() ? Names(count_) : Names(std::vector<std::string>(labels_.begin(), labels_.end()));
}

}  // namespace boundscope
