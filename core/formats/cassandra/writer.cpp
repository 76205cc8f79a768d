#include "core/formats/cassandra/writer.hpp"

#include <fmt/format.h>

#include "core/formats/cassandra/annotations.hpp"
#include "core/formats/portable_names.hpp"
#include "core/formats/text/words.hpp"

namespace boundscope::cassandra {
namespace {

/// POMDPFiles.jl takes any line with "T :", "O :" or "R :" in it for an entry of that table.
std::string field(const Names& names, std::size_t index) {
    std::string name = names[static_cast<Index>(index)];
    return name + (std::string_view("TOR").find(name.back()) == std::string_view::npos ? " :" : "  :");
}

void write_title(std::string_view title, std::ostream& out) {
    if (title.empty()) return;
    constexpr std::size_t widest_line = 76;
    while (!title.empty()) {
        std::size_t end = std::min(title.find_first_of("\r\n"), title.size());
        if (end > widest_line) end = std::min(end, title.rfind(' ', widest_line));
        out << "# " << title.substr(0, end) << '\n';
        title.remove_prefix(std::min(end + 1, title.size()));
    }
    out << '\n';
}

void write_declaration(std::string_view keyword, const Names& names, std::ostream& out) {
    out << keyword << ':';
    if (!names.has_labels()) out << ' ' << std::to_string(names.size());
    for (Index i = 0; names.has_labels() && i < names.size(); ++i) out << ' ' << names[i];
    out << '\n';
}

void write_dense_row(SparseView row, Index size, std::ostream& out) {
    for (Index i = 0; i < size; ++i) out << portable_number(row.at(i)) << (i + 1 == size ? '\n' : ' ');
}

void write_table(char keyword, const SparseRows& rows, const PortableNames& names, const Names& columns,
                 std::ostream& out) {
    constexpr std::size_t largest_matrix_side = 8;
    const std::size_t state_count = names.states.size();
    for (Index action = 0; action < names.actions.size(); ++action) {
        const bool is_matrix = state_count <= largest_matrix_side && columns.size() <= largest_matrix_side;
        out << '\n';
        if (is_matrix) out << fmt::format("{}: {}\n", keyword, names.actions[action]);
        for (std::size_t state = 0; state < state_count; ++state) {
            const SparseView row = rows[action * state_count + state];
            if (is_matrix) write_dense_row(row, columns.size(), out);
            for (std::size_t i = 0; !is_matrix && i < row.size(); ++i) {
                out << fmt::format("{}: {} {} {} {}\n", keyword, field(names.actions, action),
                                   field(names.states, state), columns[row.indices[i]],
                                   portable_number(row.values[i]));
            }
        }
    }
}

void write_rewards(const Pomdp& model, const PortableNames& names, std::ostream& out) {
    if (model.min_reward() == 0.0 && model.max_reward() == 0.0) out << "R: * : * : * : * 0\n";
    for (Index action = 0; action < model.action_count(); ++action) {
        for (Index state = 0; state < model.state_count(); ++state) {
            if (model.reward(state, action) == 0.0) continue;
            out << fmt::format("R: {} {} * : * {}\n", field(names.actions, action),
                               field(names.states, state),
                               portable_number(model.in_file_terms(model.reward(state, action))));
        }
    }
}

}  // namespace

std::vector<std::string> write(const Pomdp& model, std::string_view title, std::ostream& out) {
    PortableNames names(model, cassandra_spelling);
    write_title(title, out);
    if (model.discount()) out << "discount: " << portable_number(*model.discount()) << '\n';
    if (model.horizon()) out << "horizon: " << std::to_string(*model.horizon()) << '\n';
    out << "values: " << (model.values() == ValueKind::Cost ? "cost" : "reward") << '\n';
    write_declaration("states", names.states, out);
    write_declaration("actions", names.actions, out);
    write_declaration("observations", names.observations, out);
    out << "\nstart:\n";
    if (model.state_count() == 1) {
        out << "1.0\n";  // a bare 1 would be an index to other tools
    } else {
        write_dense_row(model.mixed_start(), model.state_count(), out);
    }
    out << "\n# Transitions: action, state, next state.";
    write_table('T', model.parts().transitions, names, names.states, out);
    out << "\n# Observations: action, next state, observation.";
    write_table('O', model.parts().emissions, names, names.observations, out);
    out << fmt::format("\n# Expected {}: action, state.\n",
                       model.values() == ValueKind::Cost ? "costs" : "rewards");
    write_rewards(model, names, out);
    write_annotations(model, out);
    if (model.start().size() > 1) {
        names.losses.emplace_back(
            "The fully observed variables are seen before the first action. This format says so only in a "
            "comment, "
            "which other tools pass over; POMDPX keeps it for them too.");
    }
    return names.losses;
}

}  // namespace boundscope::cassandra
