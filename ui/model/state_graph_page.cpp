#include "ui/model/state_graph_page.hpp"

#include "core/formats/dot.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::ui {
namespace {

constexpr std::size_t most_drawn_states = 64;
constexpr std::size_t most_drawn_transitions = 300;
/// Below this, all actions are drawn at first.
constexpr std::size_t few_transitions = 30;

}  // namespace

StateGraphPage::StateGraphPage(ModelDocument& document) : DraftPage(document) {
    set_content(column_in(new QWidget,
                          {row_of({action_, faint_label("Double: a start state. The wheel zooms.")}), graph_},
                          graph_, 0));
    connect(action_, &QComboBox::activated, this, &LazyView::invalidate);
}

void StateGraphPage::show_parts(const std::shared_ptr<const PomdpParts>& parts) {
    if (!parts) return;
    const bool offers_all = parts->transitions.entry_count() <= few_transitions;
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
        TextTable edges{{"action", "state", "next state", "probability"}, {}};
        for (std::size_t row = first_row; row < end_row; ++row) {
            const SparseView next = parts->transitions[row];
            for (std::size_t i = 0; i < next.size(); ++i) {
                edges.add_row({parts->actions[static_cast<Index>(row / states)],
                               parts->states[static_cast<Index>(row % states)],
                               parts->states[next.indices[i]], exact_text(next.values[i])});
            }
        }
        return GraphView::Source{transitions_dot(*parts, action), edges};
    });
}

}  // namespace boundscope::ui
