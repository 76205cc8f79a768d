#include "ui/model/state_graph_page.hpp"

#include <numeric>

#include "core/formats/dot.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::ui {
namespace {

constexpr std::size_t most_drawn_states = 64;
constexpr std::size_t most_drawn_transitions = 300;
/// Below this, all actions are drawn at first.
constexpr std::size_t few_transitions = 30;
/// Of a model that is too large to draw. More would be too small to read without zooming.
constexpr std::size_t most_nearby_states = 8;

bool can_take(const PomdpParts& parts, Index state, Index action) {
    return parts.unavailable.empty() ||
           !parts.unavailable[std::size_t{state} * parts.actions.size() + action];
}

/// Breadth first, from the start.
std::vector<Index> states_near_start(const PomdpParts& parts) {
    std::vector<Index> states{parts.start.front().belief.indices.front()};
    for (std::size_t done = 0; done < states.size(); ++done) {
        for (Index action = 0; action < parts.actions.size(); ++action) {
            for (const Index next :
                 parts.transitions[std::size_t{action} * parts.states.size() + states[done]].indices) {
                if (states.size() == most_nearby_states) return states;
                if (std::ranges::count(states, next) == 0) states.push_back(next);
            }
        }
    }
    return states;
}

/// Only these states, and the available transitions between them.
std::shared_ptr<const PomdpParts> part_of(const PomdpParts& whole, const std::vector<Index>& states) {
    const auto part = std::make_shared<PomdpParts>();
    const Belief start = mixed_start_of(whole);
    std::vector<std::string> names;
    std::vector<double> row;
    for (const Index state : states) {
        names.push_back(whole.states[state]);
        std::ranges::replace(names.back(), ',', '\n');  // a variable on each line
        row.push_back(start.view().at(state));
    }
    part->states = Names(std::move(names));
    part->actions = whole.actions;
    part->start = {{1.0, Belief::from_dense(row)}};
    for (Index action = 0; action < whole.actions.size(); ++action) {
        for (const Index state : states) {
            const SparseView next = whole.transitions[std::size_t{action} * whole.states.size() + state];
            std::ranges::transform(states, row.begin(), [&](Index to) {
                return can_take(whole, state, action) ? next.at(to) : 0.0;
            });
            part->transitions.append_row(SparseVector::from_dense(row));
        }
    }
    return part;
}

}  // namespace

StateGraphPage::StateGraphPage(ModelDocument& document) : DraftPage(document) {
    set_content(column_in(new QWidget, {row_of({action_, hint_}), graph_}, graph_, 0));
    connect(action_, &QComboBox::activated, this, &LazyView::invalidate);
}

void StateGraphPage::show_parts(const std::shared_ptr<const PomdpParts>& whole) {
    if (!whole) return;
    const bool is_explored = document_.version()->takes_choices() && whole->start.front().belief.size() == 1;
    std::vector<Index> drawn(whole->states.size() <= (is_explored ? most_nearby_states : most_drawn_states)
                                 ? whole->states.size()
                                 : 0);
    std::iota(drawn.begin(), drawn.end(), Index{0});
    if (drawn.empty() && is_explored) drawn = states_near_start(*whole);
    const std::shared_ptr<const PomdpParts> parts =
        document_.version()->takes_choices() && !drawn.empty() ? part_of(*whole, drawn) : whole;
    hint_->setText((parts->states.size() < whole->states.size()
                        ? QString("The %1 states nearest the start. ").arg(drawn.size())
                        : QString()) +
                   "Double: a start state. The wheel zooms.");
    const bool offers_all = is_explored || parts->transitions.entry_count() <= few_transitions;
    list_actions(action_, *parts, offers_all ? QStringList{"All actions"} : QStringList());
    const int chosen = action_->currentIndex() - (offers_all ? 1 : 0);
    const std::optional<Index> action = chosen < 0 ? std::nullopt : std::optional(static_cast<Index>(chosen));
    const std::size_t states = parts->states.size();
    const std::size_t first_row = action.value_or(0) * states;
    const std::size_t end_row = action ? first_row + states : parts->transitions.row_count();
    if (states > most_drawn_states ||
        parts->transitions.offset(end_row) - parts->transitions.offset(first_row) > most_drawn_transitions) {
        return graph_->show_message(QString("This is too much to draw: the limit is %1 states and %2 "
                                            "transitions. The tables show all of it.")
                                        .arg(most_drawn_states)
                                        .arg(most_drawn_transitions));
    }
    graph_->show_graph([=](const std::stop_token&) {
        const auto name = [&](std::size_t state) {
            return whole->states[parts == whole ? static_cast<Index>(state) : drawn[state]];
        };
        TextTable edges{{"action", "state", "next state", "probability"}, {}};
        for (std::size_t row = first_row; row < end_row; ++row) {
            const SparseView next = parts->transitions[row];
            for (std::size_t i = 0; i < next.size(); ++i) {
                edges.add_row({parts->actions[static_cast<Index>(row / states)], name(row % states),
                               name(next.indices[i]), exact_text(next.values[i])});
            }
        }
        return GraphView::Source{transitions_dot(*parts, action), edges};
    });
}

}  // namespace boundscope::ui
