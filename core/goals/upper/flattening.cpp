#include "core/goals/upper/flattening.hpp"

#include <algorithm>

namespace boundscope::goals {

Flattening::Flattening(const UpperGraph& graph, std::span<const Index> posteriors, bool is_whole,
                       double frozen_below)
    : graph_(graph),
      table_(graph.table()),
      problem_(graph.problem()),
      posterior_count_(static_cast<Index>(posteriors.size())),
      is_whole_(is_whole),
      frozen_below_(frozen_below),
      entry_vertices_(table_.values().size(), no_index),
      posterior_vertices_(graph.posterior_count(), no_index),
      doubts_(graph.posterior_count(), -1.0) {
    for (Index vertex = 0; vertex < posterior_count_; ++vertex)
        posterior_vertices_[posteriors[vertex]] = vertex;
    for (Index row = 0; is_whole && row < table_.row_count(); ++row) {
        for (Index action = 0; action < table_.action_count(); ++action) {
            if (table_.is_open(row, action)) take_entry(table_.place(row, action));
        }
    }
    for (const Index id : posteriors) add_posterior(id);
    for (std::size_t done = 0; done < entries_.size();) add_entry(entries_[done++]);  // the list grows
    if (needs_tops_) add_tops();
}

Index Flattening::take_entry(std::size_t place) {
    if (entry_vertices_[place] == no_index) {
        entry_vertices_[place] = posterior_count_ + static_cast<Index>(entries_.size());
        entries_.push_back(place);
    }
    return entry_vertices_[place];
}

void Flattening::end_choice(Meaning meaning) {
    choice_.tag = static_cast<Index>(meanings_.size());
    meanings_.push_back(meaning);
    relaxation_.end_choice(std::exchange(choice_, {}));
}

void Flattening::add_weights(SparseView weights, Index action) {
    for (std::size_t k = 0; k < weights.size(); ++k) {
        if (table_.is_open(weights.indices[k], action)) {
            relaxation_.edges.push_back(take_entry(table_.place(weights.indices[k], action)),
                                        weights.values[k]);
        } else {
            choice_ = {infinite, ChoiceKind::Ending};
        }
    }
}

void Flattening::lead_to(Index id, double weight) {
    if (posterior_vertices_[id] != no_index)
        return relaxation_.edges.push_back(posterior_vertices_[id], weight);
    choice_.constant += weight * problem_.above(graph_.posterior(id).value);
    choice_.kind = ChoiceKind::Ending;
}

/// While it is infinite, it leads to vertices for the larger of 0 and each state's value.
void Flattening::add_doubt(Index id, double weight) {
    const BeliefView belief = graph_.belief(id);
    if (doubts_[id] < 0.0) doubts_[id] = table_.doubt(belief);
    if (doubts_[id] < infinite || !is_whole_) {
        choice_.constant += weight * doubts_[id];
        return;
    }
    needs_tops_ = true;
    const Index first_top = posterior_count_ + static_cast<Index>(entries_.size());
    for (std::size_t i = 0; i < belief.size(); ++i)
        relaxation_.edges.push_back(first_top + belief.indices[i],
                                    weight * problem_.share() * belief.values[i]);
}

void Flattening::add_posterior(Index id) {
    valuations_.clear();
    double best = -infinite;
    for (const Index action : graph_.open_actions(id)) {
        valuations_.push_back(graph_.valuation(id, action));
        best = std::max(best, valuations_.back().value);
    }
    Valuation frozen;
    for (const Valuation& next : valuations_) {
        if (best < infinite && next.value < best - frozen_below_) {
            if (frozen.action == no_index || next.value > frozen.value) frozen = next;
            continue;
        }
        add_weights(graph_.weights(id, next.mixture), next.action);
        if (next.mixture != no_index) add_doubt(id, 1.0);
        end_choice({id, next.action, next.mixture});
    }
    if (frozen.action != no_index) {
        choice_ = {frozen.value, ChoiceKind::Ending};
        end_choice({id, frozen.action, frozen.mixture});
    }
    relaxation_.end_vertex(graph_.posterior(id).value);
}

void Flattening::add_entry(std::size_t place) {
    const auto row = static_cast<Index>(place / table_.action_count());
    const auto action = static_cast<Index>(place % table_.action_count());
    if (const Node* node = graph_.node(row, action)) {
        choice_ = {node->reward, node->may_end   ? ChoiceKind::Ending
                                 : node->is_paid ? ChoiceKind::Paid
                                                 : ChoiceKind::Free};
        for (const Branch& branch : graph_.branches(*node)) {
            lead_to(branch.posterior, branch.probability);
            if (branch.posterior >= table_.state_count()) add_doubt(branch.posterior, branch.probability);
        }
        end_choice({static_cast<Index>(node - graph_.nodes().data())});
    } else {
        row < table_.state_count() ? add_revealing(row, action) : add_weights(table_.belief(row), action);
        relaxation_.end_choice(std::exchange(choice_, {}));
    }
    relaxation_.end_vertex(table_.values()[place]);
}

void Flattening::add_revealing(Index state, Index action) {
    const double reward = problem_.model().reward(state, action);
    const SparseView moves = problem_.model().transition(state, action);
    choice_ = {problem_.above(reward), reward != 0.0 ? ChoiceKind::Paid : ChoiceKind::Free};
    for (std::size_t k = 0; k < moves.size(); ++k) lead_to(moves.indices[k], moves.values[k]);
}

void Flattening::add_tops() {
    for (Index state = 0; state < table_.state_count(); ++state) {
        relaxation_.end_choice({0.0, ChoiceKind::Ending});
        choice_.kind = ChoiceKind::Paid;
        lead_to(state, 1.0);
        relaxation_.end_choice(std::exchange(choice_, {}));
        relaxation_.end_vertex(infinite);
    }
}

}  // namespace boundscope::goals
