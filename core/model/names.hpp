#pragma once

#include <string>
#include <utility>
#include <vector>

#include "core/model/sparse.hpp"

namespace boundscope {

/// The states, actions or observations of a model: named, or only counted.
class Names {
public:
    Names() = default;
    explicit Names(Index count) : count_(count) {}
    explicit Names(std::vector<std::string> labels)
        : count_(static_cast<Index>(labels.size())), labels_(std::move(labels)) {}

    Index size() const { return count_; }
    bool has_labels() const { return !labels_.empty(); }
    /// The label, or the number where there are none.
    std::string operator[](Index index) const {
        return has_labels() ? labels_[index] : std::to_string(index);
    }
    bool operator==(const Names&) const = default;

private:
    Index count_ = 0;
    std::vector<std::string> labels_;
};

}  // namespace boundscope
