#pragma once

#include "core/controllers/draft.hpp"

namespace boundscope::controllers {

/// A value or a mass for each node and state, node by node.
using NodeTable = std::vector<double>;

/// One step of a draft, backward for values and forward for masses.
class DraftSteps {
public:
    DraftSteps(const Pomdp& model, double discount);

    /// earlier = the reward, plus the discounted values that follow.
    void back_up(const Draft& draft, const NodeTable& later, NodeTable& earlier);
    /// later = the discounted masses that follow.
    void push(const Draft& draft, const NodeTable& earlier, NodeTable& later);
    void add_start(const Draft& draft, NodeTable& masses) const;

private:
    /// An observation's chances at consecutive states, which vector instructions can take at once.
    struct Run {
        Index observation = 0;
        Index first = 0;
        std::vector<double> chances = {};
    };

    const Pomdp& model_;
    double discount_;
    std::vector<std::vector<Run>> runs_by_action_;
    std::vector<double> arrivals_;
};

}  // namespace boundscope::controllers
