#pragma once

#include <string>

#include "core/model/names.hpp"

namespace boundscope {

/// Labels for narrow places, which still tell all of the names apart.
class ShortNames {
public:
    /// The names must outlive it.
    explicit ShortNames(const Names& names);

    /// The name, if it has at most `most_letters`. Otherwise the part that is not the same in all names, and
    /// if that is too long as well, its number and its end: "#12 …good_bad".
    std::string label(Index index, std::size_t most_letters) const;

private:
    const Names* names_;
    /// The bytes of whole words with which all names begin, and end.
    std::size_t shared_start_ = 0;
    std::size_t shared_end_ = 0;
};

}  // namespace boundscope
