#pragma once

#include <string>

#include "core/model/names.hpp"

namespace boundscope {

/// Labels for narrow places, which still tell all of the names apart.
class ShortNames {
public:
    /// The names must outlive it.
    explicit ShortNames(const Names& names);

    /// The first of these that has at most `most_letters`: the name, the part of it that is not the same in
    /// all names, the beginnings of its words ("s03_g_b"), or its number and its end ("#12 …good_bad").
    /// Names such as "x=1,y=2,on=true" lose their variables instead: "1,2,t".
    std::string label(Index index, std::size_t most_letters) const;

private:
    void find_shared_ends();
    void find_telling_lengths();

    const Names* names_;
    bool are_valuations_ = false;
    /// The bytes of whole words with which all names begin, and end.
    std::size_t shared_start_ = 0;
    std::size_t shared_end_ = 0;
    /// For the first word of a name, the second, and so on: how many bytes tell it from the others in its
    /// place.
    std::vector<std::size_t> telling_lengths_;
};

}  // namespace boundscope
