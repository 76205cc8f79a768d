#pragma once

#include "core/formats/read_context.hpp"
#include "core/model/pomdp.hpp"

namespace boundscope::prism {

struct Choice {
    /// Its number among ChoiceModel::action_labels.
    Index label = 0;
    /// Tells apart the unlabelled choices of one state. States that share an observation must agree on it.
    Index origin = 0;
    double reward = 0.0;
    /// Where the text gives it.
    std::size_t offset = 0;
};

/// A model as PRISM and Storm hold it: each state has one observation, and its own list of choices.
struct ChoiceModel {
    Names states;
    Names observations;
    /// The empty one is that of unlabelled choices.
    std::vector<std::string_view> action_labels;
    bool is_fully_observed = false;
    Index start = 0;
    std::vector<Index> observation_of;
    /// A state's choices begin here, and end where the next state's begin.
    std::vector<std::size_t> first_choice{0};
    std::vector<Choice> choices;
    /// A row for each choice.
    SparseRows successors;
    std::vector<StateLabel> labels;
    std::optional<Goal> goal;
    std::optional<StateMap> map;
};

/// Sorts the successors into `row`, and adds up those that are equal.
void merge_successors(std::vector<std::pair<Index, double>>& successors, SparseVector& row);

/// Gives every state every action. Ends the reading where states share an observation but not their actions.
ModelPtr assemble(ChoiceModel model, ReadContext& context);

}  // namespace boundscope::prism
