#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <ranges>

#include "core/formats/pomdpx/parameter.hpp"
#include "core/formats/text/words.hpp"
#include "core/formats/validation.hpp"
#include "core/support/hash_index.hpp"
#include "core/support/numbers.hpp"

namespace boundscope::pomdpx {
namespace {

struct TableEntry {
    /// Per parent and then per output: a value, or no_index for `*` and `-`.
    std::vector<Index> values;
    /// The fields that are `-`, and so index the numbers.
    std::vector<Index> dashed_parents;
    std::vector<Index> dashed_outputs;
    /// One row per joint value of the dashed parents.
    SparseRows numbers;
    std::uint64_t row_length = 1;
    std::optional<double> constant;
    bool covers_row = false;
    std::size_t offset = 0;
};

/// Entries that give values to the same parents, found by those values.
struct EntryGroup {
    std::vector<Index> fields;
    HashIndex index;
    std::vector<std::vector<Index>> entries;
};

class TableParameter final : public Parameter {
public:
    TableParameter(XmlDocument& xml, const Variables& variables, const Signature& signature,
                   pugi::xml_node parameter)
        : xml_(xml),
          variables_(variables),
          signature_(signature),
          offset_(XmlDocument::offset_of(parameter)) {
        slots_ = signature.parents.slots;
        slots_.insert(slots_.end(), signature.outputs.slots.begin(), signature.outputs.slots.end());
        for (const pugi::xml_node node : xml.children(parameter, {"Entry"})) {
            xml.context().poll(0.1);
            TableEntry entry;
            entry.offset = XmlDocument::offset_of(node);
            if (read_instance(xml.only_child(node, "Instance"), entry) && read_numbers(node, entry))
                add(std::move(entry));
        }
    }

    std::size_t row(const Assignment& assignment, SparseVector& out) override {
        matches_.clear();
        for (const EntryGroup& group : groups_) {
            key_.clear();
            for (const Index field : group.fields) key_.push_back(assignment[slots_[field]]);
            const auto found = find_key(group);
            if (found)
                matches_.insert(matches_.end(), group.entries[*found].begin(), group.entries[*found].end());
        }
        std::ranges::sort(matches_);
        std::size_t first = matches_.size();
        while (first > 0 && !entries_[matches_[--first]].covers_row) {
        }
        assigned_.clear();
        for (std::size_t i = first; i < matches_.size(); ++i) apply(entries_[matches_[i]], assignment);
        collect_row(assigned_, out);
        return matches_.empty() ? offset_ : entries_[matches_.back()].offset;
    }

    /// The matrix has a row for each value of the entry's last dashed parent.
    bool looks_transposed() const override {
        if (matches_.empty()) return false;
        const TableEntry& entry = entries_[matches_.back()];
        if (entry.constant || entry.dashed_parents.empty() || entry.dashed_outputs.empty()) return false;
        const Index rows = size_of(entry.dashed_parents.back());
        TransposeCheck check(rows, entry.row_length);
        for (Index row = 0; row < rows; ++row)
            check.add_row(row, entry.numbers[last_row_ / rows * rows + row]);
        return check.holds();
    }

private:
    std::size_t parent_count() const { return signature_.parents.slots.size(); }
    Index size_of(Index field) const { return variables_[slots_[field]].size(); }

    bool read_instance(pugi::xml_node instance, TableEntry& entry) {
        std::vector<std::string_view> words = split_words(xml_.text_of(instance));
        if (slots_.empty() && words.size() == 1 && words[0] == "null") words.clear();
        if (words.size() != slots_.size()) {
            std::string names;
            for (const Index slot : slots_) names += fmt::format(" {}", variables_[slot].name);
            xml_.context().error(XmlDocument::offset_of(instance),
                                 fmt::format("the <Instance> has {}, but needs {}",
                                             counted(words.size(), "value"), slots_.size()),
                                 fmt::format("Give one for each of:{}.", names));
            return false;
        }
        entry.covers_row = true;
        for (Index field = 0; field < words.size(); ++field) {
            const bool is_open = words[field] == "*" || words[field] == "-";
            const auto value = is_open ? no_index
                                       : variables_.find_value(slots_[field], words[field],
                                                               xml_.offset_of(instance, words[field]));
            if (!value) return false;
            entry.values.push_back(*value);
            if (words[field] == "-")
                (field < parent_count() ? entry.dashed_parents : entry.dashed_outputs).push_back(field);
            if (field >= parent_count() && !is_open) entry.covers_row = false;
        }
        for (const Index field : entry.dashed_outputs) entry.row_length *= size_of(field);
        return true;
    }

    bool read_numbers(pugi::xml_node node, TableEntry& entry) {
        ReadContext& context = xml_.context();
        const bool is_reward = signature_.outputs.slots.empty();
        if (xml_.children(node, {"Instance", "ProbTable", "ValueTable"}).size() != 2) {
            context.error(entry.offset,
                          fmt::format("the <Entry> needs one <{}>", is_reward ? "ValueTable" : "ProbTable"));
            return false;
        }
        const pugi::xml_node table =
            node.child("ProbTable").empty() ? node.child("ValueTable") : node.child("ProbTable");
        double rows = 1.0;
        for (const Index field : entry.dashed_parents) rows *= size_of(field);
        std::string_view text = xml_.text_of(table);
        std::string_view word = take_word(text);
        const bool is_uniform = equal_ignoring_case(word, "uniform");
        if (!is_reward && (is_uniform || equal_ignoring_case(word, "identity")) &&
            split_words(text).empty()) {
            if (is_uniform) entry.constant = 1.0 / static_cast<double>(signature_.outputs.size);
            return is_uniform || make_identity(entry, rows);
        }
        std::size_t count = 0;
        for (; !word.empty(); word = take_word(text)) {
            context.poll(0.1);
            const std::size_t offset = xml_.offset_of(table, word);
            const std::optional<double> number =
                is_reward ? context.reward(word, offset) : context.finite_number(word, offset);
            if (!number) return false;
            if (*number != 0.0)
                entry.numbers.push_back(static_cast<Index>(count % entry.row_length), *number);
            if (++count % entry.row_length == 0) entry.numbers.end_row();
        }
        const double expected = rows * static_cast<double>(entry.row_length);
        if (static_cast<double>(count) == expected) return true;
        context.error(XmlDocument::offset_of(table),
                      fmt::format("the table has {}, but its <Instance> calls for {:.0f}",
                                  counted(count, "number"), expected),
                      "Each '-' takes one number per value; '*' gives the same number to all.");
        return false;
    }

    bool make_identity(TableEntry& entry, double rows) const {
        if (entry.dashed_outputs.empty() || rows != static_cast<double>(entry.row_length)) {
            xml_.context().error(
                entry.offset,
                "'identity' needs a '-' for the variable, and one for a parent with as many values");
            return false;
        }
        for (Index i = 0; i < entry.row_length; ++i) {
            entry.numbers.push_back(i, 1.0);
            entry.numbers.end_row();
        }
        return true;
    }

    std::optional<Index> find_key(const EntryGroup& group) const {
        return group.index.find(hash_words(key_), [&](Index id) {
            const TableEntry& known = entries_[group.entries[id].front()];
            return std::ranges::equal(group.fields, key_, {},
                                      [&](Index field) { return known.values[field]; });
        });
    }

    void add(TableEntry entry) {
        std::vector<Index> fields;
        key_.clear();
        for (Index field = 0; field < parent_count(); ++field) {
            if (entry.values[field] == no_index) continue;
            fields.push_back(field);
            key_.push_back(entry.values[field]);
        }
        const auto [place, is_new] = group_numbers_.emplace(fields, groups_.size());
        if (is_new) groups_.emplace_back().fields = fields;
        EntryGroup& group = groups_[place->second];
        std::optional<Index> list = find_key(group);
        if (!list) {
            list = static_cast<Index>(group.entries.size());
            group.index.insert(hash_words(key_), *list);
            group.entries.emplace_back();
        }
        if (entry.covers_row) group.entries[*list].clear();
        group.entries[*list].push_back(static_cast<Index>(entries_.size()));
        entries_.push_back(std::move(entry));
    }

    void apply(const TableEntry& entry, const Assignment& assignment) {
        outputs_.assign(entry.values.begin() + static_cast<std::ptrdiff_t>(parent_count()),
                        entry.values.end());
        const auto assign_all = [&](double value) {
            for_each_completion(signature_.outputs, outputs_,
                                [&](Index column) { assigned_.emplace_back(column, value); });
        };
        if (entry.constant || !entry.covers_row) assign_all(entry.constant.value_or(0.0));
        if (entry.constant) return;
        std::size_t row = 0;
        for (const Index field : entry.dashed_parents) row = row * size_of(field) + assignment[slots_[field]];
        last_row_ = row;
        const SparseView numbers = entry.numbers[row];
        for (std::size_t i = 0; i < numbers.size(); ++i) {
            Index place = numbers.indices[i];
            for (const auto field : std::views::reverse(entry.dashed_outputs)) {
                outputs_[field - parent_count()] = place % size_of(field);
                place /= size_of(field);
            }
            assign_all(numbers.values[i]);
        }
    }

    XmlDocument& xml_;
    const Variables& variables_;
    Signature signature_;
    std::size_t offset_;
    std::vector<Index> slots_;
    std::vector<TableEntry> entries_;
    std::vector<EntryGroup> groups_;
    std::map<std::vector<Index>, std::size_t> group_numbers_;
    std::vector<Index> key_;
    std::vector<Index> matches_;
    /// Of the numbers of the entry that was applied last.
    std::size_t last_row_ = 0;
    std::vector<Index> outputs_;
    std::vector<std::pair<Index, double>> assigned_;
};

}  // namespace

void collect_row(std::vector<std::pair<Index, double>>& assigned, SparseVector& out) {
    constexpr auto column = &std::pair<Index, double>::first;
    if (!std::ranges::is_sorted(assigned, {}, column)) std::ranges::stable_sort(assigned, {}, column);
    out.clear();
    for (std::size_t i = 0; i < assigned.size(); ++i) {
        const bool is_last = i + 1 == assigned.size() || assigned[i + 1].first != assigned[i].first;
        if (is_last && assigned[i].second != 0.0) out.push_back(assigned[i].first, assigned[i].second);
    }
}

std::unique_ptr<Parameter> read_table(XmlDocument& xml, const Variables& variables,
                                      const Signature& signature, pugi::xml_node parameter) {
    return std::make_unique<TableParameter>(xml, variables, signature, parameter);
}

}  // namespace boundscope::pomdpx
