#pragma once

#include "core/model/pomdp.hpp"

namespace boundscope {

/// The models on the straight line between two versions of one: every probability, expected reward and the
/// discount move by the same share. States, actions and observations are matched by name.
class Blend {
public:
    /// Throws std::invalid_argument, with a sentence for the user, where the two differ in more than numbers.
    Blend(ModelPtr first, ModelPtr second);

    /// The first at 0, and the second at 1. It is numbered as the first.
    ModelPtr at(double share) const;

private:
    void require_same_question() const;
    void require_same_actions() const;

    ModelPtr first_;
    ModelPtr second_;
    /// The second's number for each of the first's.
    std::vector<Index> states_;
    std::vector<Index> actions_;
    /// The first's number for each of the second's.
    std::vector<Index> states_back_;
    std::vector<Index> observations_back_;
};

/// For each of `names`, its number among `others`, or no_index.
std::vector<Index> match_names(const Names& names, const Names& others);

}  // namespace boundscope
