#include "ui/model/state_lists.hpp"

#include <QHeaderView>

#include "core/formats/belief_text.hpp"
#include "core/inspect/short_names.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"
#include "ui/common/widgets.hpp"

namespace boundscope::ui {
namespace {

/// Two or three columns of this many fit side by side.
constexpr std::size_t most_name_letters = 34;

bool is_available_in(const PomdpParts& parts, std::size_t state, Index action) {
    return parts.unavailable.empty() || !parts.unavailable[state * parts.actions.size() + action];
}

/// `index_of` gives a row's entry in `names`, which belong to `parts`; or no_index, for `otherwise`.
TableColumn name_column(const QString& header, const PartsPtr& parts, const Names& names,
                        const std::function<Index(std::size_t)>& index_of,
                        const std::string& otherwise = {}) {
    TableColumn column{header, [parts, &names, index_of, otherwise](std::size_t row) {
                           return index_of(row) == no_index ? otherwise : names[index_of(row)];
                       }};
    column.brief = [parts, brief = ShortNames(names), index_of, otherwise](std::size_t row) {
        return index_of(row) == no_index ? otherwise : brief.label(index_of(row), most_name_letters);
    };
    return column;
}

/// One for each variable of names such as "x=1,y=2"; none for other names.
std::vector<TableColumn> variable_columns(const PartsPtr& parts) {
    std::vector<TableColumn> columns;
    const QString first = qs(parts->states[0]);
    for (const QString& pair : first.contains('=') ? first.split(',') : QStringList()) {
        const auto text = [parts, place = static_cast<qsizetype>(columns.size())](std::size_t state) {
            return qs(parts->states[static_cast<Index>(state)])
                .section(',', place, place)
                .section('=', 1)
                .toStdString();
        };
        columns.push_back({pair.section('=', 0, 0), text,
                           [text](std::size_t state) { return parse_number(text(state)).value_or(0.0); }});
    }
    return columns;
}

void append_word(std::string& list, const std::string& word) {
    list += (list.empty() ? "" : ", ") + word;
}

}  // namespace

TableContent state_list(const PartsPtr& parts) {
    TableContent content{parts->states.size(), {}, nullptr};
    content.columns.push_back(
        name_column("State", parts, parts->states, [](std::size_t row) { return static_cast<Index>(row); }));
    content.columns.push_back({"Observed",
                               [parts](std::size_t state) {
                                   const SparseView seen = parts->emissions[state];
                                   return seen.size() == 1 ? parts->observations[seen.indices[0]]
                                                           : summarise_belief(seen, parts->observations, 3);
                               },
                               {},
                               "What the agent sees on entering the state. What is false is left out."});
    content.columns.back().brief = [text = content.columns.back().text](std::size_t state) {
        QStringList parts_seen = qs(text(state)).split(',');
        parts_seen.removeIf([](const QString& part) { return part.endsWith("=false"); });
        return parts_seen.join(", ").remove("=true").toStdString();
    };
    content.columns.push_back({"Labels", [parts](std::size_t state) {
                                   std::string names;
                                   for (const StateLabel& label : parts->labels) {
                                       if (std::ranges::binary_search(label.states, state))
                                           append_word(names, label.name);
                                   }
                                   return names;
                               }});
    content.columns.push_back({"Actions",
                               [parts](std::size_t state) {
                                   std::string names;
                                   for (Index action = 0; action < parts->actions.size(); ++action) {
                                       if (is_available_in(*parts, state, action))
                                           append_word(names, parts->actions[action]);
                                   }
                                   return names;
                               },
                               {},
                               "Those that are available in the state."});
    content.index_words();
    if (const std::vector<TableColumn> variables = variable_columns(parts); !variables.empty()) {
        content.columns.erase(content.columns.begin());
        content.columns.insert(content.columns.begin(), variables.begin(), variables.end());
    }
    return content;
}

TableContent entry_list(const PartsPtr& parts, cassandra::Table table, Index action) {
    using cassandra::Table;
    struct Entry {
        Index state;
        Index column;
        double chance;
    };
    const auto entries = std::make_shared<std::vector<Entry>>();
    if (table == Table::Start) {
        const Belief start = mixed_start_of(*parts);
        for (std::size_t i = 0; i < start.size(); ++i)
            entries->push_back({start.indices[i], 0, start.values[i]});
    }
    const bool is_step = table == Table::Transitions;
    for (Index state = 0; table != Table::Start && state < parts->states.size(); ++state) {
        if (is_step && !is_available_in(*parts, state, action)) {
            entries->push_back({state, no_index, 0.0});
            continue;
        }
        const SparseView row =
            (is_step ? parts->transitions
                     : parts->emissions)[std::size_t{action} * parts->states.size() + state];
        for (std::size_t i = 0; i < row.size(); ++i)
            entries->push_back({state, row.indices[i], row.values[i]});
    }
    TableContent content{entries->size(), {}, nullptr};
    content.columns.push_back(name_column("State", parts, parts->states,
                                          [entries](std::size_t row) { return (*entries)[row].state; }));
    if (table != Table::Start) {
        content.columns.push_back(name_column(
            is_step ? "Next state" : "Observation", parts, is_step ? parts->states : parts->observations,
            [entries](std::size_t row) { return (*entries)[row].column; }, "(action not available)"));
    }
    const auto chance = [entries](std::size_t row) { return (*entries)[row].chance; };
    content.columns.push_back(
        {"Chance", [chance](std::size_t row) { return chance(row) > 0.0 ? exact_text(chance(row)) : ""; },
         chance});
    content.columns.back().brief = [chance](std::size_t row) {
        return chance(row) > 0.0 ? rounded_text(chance(row), 4) : "";
    };
    content.index_words();
    return content;
}

StateListView::StateListView(const QString& name) : table_(new TableView(name)) {
    filter_->setObjectName(name + "_filter");
    filter_->setPlaceholderText("Filter, such as  x=2 y=0");
    filter_->setClearButtonEnabled(true);
    table_->horizontalHeader()->setStretchLastSection(true);
    table_->setTextElideMode(Qt::ElideMiddle);
    column_in(this, {filter_, table_}, table_, 0);
    connect(filter_, &QLineEdit::textChanged, &table_->table_model(), &TableModel::set_filter);
}

void StateListView::show_list(std::function<TableContent()> make) {
    job_.start([make = std::move(make)](const JobContext&) { return make(); },
               [this](TableContent content) { table_->set_content(std::move(content)); });
}

void StateListView::clear() {
    job_.cancel();
    table_->set_content({});
}

}  // namespace boundscope::ui
