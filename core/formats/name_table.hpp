#pragma once

#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/model/names.hpp"

namespace boundscope {

/// Resolves the words that refer to states, actions, observations or a variable's values: by name or by
/// number. The names are views, whose text must outlive it.
class NameTable {
public:
    NameTable() = default;
    /// With a `prefix`, the items also answer to "s0", "s1", ...
    explicit NameTable(Index count, char prefix = '\0') : count_(count), prefix_(prefix) {}

    /// False for a name that is there already.
    bool add(std::string_view name);

    Index size() const { return count_; }
    const std::vector<std::string_view>& labels() const { return labels_; }
    bool has_label(std::string_view word) const { return indices_.contains(word); }
    /// Names such as "1 2 3" could be mistaken for positions, so then only names count.
    bool has_misleading_numbers() const { return has_misleading_numbers_; }

    std::optional<Index> find(std::string_view word) const;
    /// For an error about a word that was not found.
    std::string advice_on(std::string_view word) const;
    std::string name_of(Index index) const;
    Names names() const;

private:
    Index count_ = 0;
    char prefix_ = '\0';
    std::vector<std::string_view> labels_;
    std::unordered_map<std::string_view, Index> indices_;
    bool has_misleading_numbers_ = false;
};

}  // namespace boundscope
