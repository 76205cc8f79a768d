#include "core/formats/cassandra/probability_rules.hpp"

#include <algorithm>
#include <numeric>

#include "core/formats/limits.hpp"

namespace boundscope::cassandra {

/// Works through the rows of one action at a time. The rules for all of its rows are digested once.
class ProbabilityRules::Resolver {
public:
    Resolver(const ProbabilityRules& rules, const Shape& shape)
        : rules_(rules), shape_(shape), shared_by_column_(shape.columns, nullptr) {}

    void begin_action(Index action) {
        action_ = action;
        for (const Rule* rule : shared_entries_) shared_by_column_[rule->column] = nullptr;
        shared_entries_.clear();
        shared_base_ = nullptr;
        collect(any_index, shared_base_, shared_entries_);
        for (const Rule* rule : shared_entries_) keep_later(shared_by_column_[rule->column], rule);
        shared_non_zeros_.clear();
        for (const Rule* rule : shared_entries_) {
            if (rule == shared_by_column_[rule->column] && rule->value != 0.0)
                shared_non_zeros_.push_back(rule);
        }
        std::ranges::sort(shared_non_zeros_, {}, &Rule::offset);
    }

    /// Finds the last rule for the whole row, and the entries that come after it. Returns the most entries
    /// that the row can have.
    std::size_t select(Index row) {
        base_ = shared_base_;
        entries_.clear();
        collect(row, base_, entries_);
        std::erase_if(entries_, [&](const Rule* rule) { return !is_after_base(rule); });
        shared_after_base_ = {std::ranges::partition_point(
                                  shared_non_zeros_, [&](const Rule* rule) { return !is_after_base(rule); }),
                              shared_non_zeros_.end()};
        return std::min<std::size_t>(shape_.columns,
                                     base_size() + entries_.size() + shared_after_base_.size());
    }

    const Rule* last_rule() const {
        const Rule* last = base_;
        for (const Rule* rule : entries_) keep_later(last, rule);
        if (!shared_after_base_.empty()) keep_later(last, shared_after_base_.back());
        return last;
    }

    void write(Index row, SparseVector& out) {
        entries_.insert(entries_.end(), shared_after_base_.begin(), shared_after_base_.end());
        const auto place = [](const Rule* rule) { return std::pair(rule->column, rule->offset); };
        if (!std::ranges::is_sorted(entries_, {}, place)) std::ranges::sort(entries_, {}, place);
        write_base(row);
        out.clear();
        std::size_t i = 0;
        std::size_t j = 0;
        while (i < base_row_.size() || j < entries_.size()) {
            const Index column = std::min(i < base_row_.size() ? base_row_.indices[i] : no_index,
                                          j < entries_.size() ? entries_[j]->column : no_index);
            double value =
                i < base_row_.size() && base_row_.indices[i] == column ? base_row_.values[i++] : 0.0;
            const Rule* entry = shared_by_column_[column];
            for (; j < entries_.size() && entries_[j]->column == column; ++j) keep_later(entry, entries_[j]);
            if (entry != nullptr && is_after_base(entry)) value = entry->value;
            if (value != 0.0) out.push_back(column, value);
        }
    }

private:
    static void keep_later(const Rule*& kept, const Rule* rule) {
        if (kept == nullptr || rule->offset > kept->offset) kept = rule;
    }
    bool is_after_base(const Rule* rule) const { return base_ == nullptr || rule->offset > base_->offset; }

    void collect(Index row, const Rule*& base, std::vector<const Rule*>& entries) const {
        for (const Index action : {any_index, action_}) {
            const std::size_t bucket = rules_.bucket_of(shape_, action, row);
            for (Index i = bucket == 0 ? 0 : rules_.bucket_ends_[bucket - 1]; i < rules_.bucket_ends_[bucket];
                 ++i) {
                const Rule* rule = &rules_.rules_[rules_.sorted_[i]];
                if (rule->kind == Kind::Entry) {
                    entries.push_back(rule);
                } else {
                    keep_later(base, rule);
                }
            }
        }
    }

    std::size_t base_size() const {
        if (base_ == nullptr) return 0;
        if (base_->kind == Kind::Fill) return base_->value == 0.0 ? 0 : shape_.columns;
        return base_->kind == Kind::Identity ? 1 : base_list().size();
    }
    SparseView base_list() const {
        return base_->kind == Kind::Reset ? shape_.start : rules_.listed_[base_->column];
    }

    void write_base(Index row) {
        base_row_.clear();
        if (base_size() == 0) return;
        if (base_->kind == Kind::Identity) {
            base_row_.push_back(row, 1.0);
        } else if (base_->kind == Kind::Fill) {
            for (Index column = 0; column < shape_.columns; ++column)
                base_row_.push_back(column, base_->value);
        } else {
            base_row_.indices.assign(base_list().indices.begin(), base_list().indices.end());
            base_row_.values.assign(base_list().values.begin(), base_list().values.end());
        }
    }

    const ProbabilityRules& rules_;
    const Shape& shape_;
    Index action_ = 0;
    const Rule* shared_base_ = nullptr;
    std::vector<const Rule*> shared_entries_;
    std::vector<const Rule*> shared_by_column_;
    std::vector<const Rule*> shared_non_zeros_;
    const Rule* base_ = nullptr;
    std::vector<const Rule*> entries_;
    std::span<const Rule* const> shared_after_base_;
    SparseVector base_row_;
};

std::optional<std::size_t> ProbabilityRules::last_offset() const {
    return rules_.empty() ? std::nullopt : std::optional<std::size_t>(rules_.back().offset);
}

/// any_index wraps round to 0, which gives the wildcards their own buckets.
std::size_t ProbabilityRules::bucket_of(const Shape& shape, Index action, Index row) const {
    return std::size_t{action + 1U} * (std::size_t{shape.rows} + 1) + (row + 1U);
}

void ProbabilityRules::sort_into_buckets(const Shape& shape) {
    bucket_ends_.assign(bucket_of(shape, shape.actions - 1, shape.rows - 1) + 1, 0);
    for (const Rule& rule : rules_) ++bucket_ends_[bucket_of(shape, rule.action, rule.row)];
    std::exclusive_scan(bucket_ends_.begin(), bucket_ends_.end(), bucket_ends_.begin(), Index{0});
    sorted_.resize(rules_.size());
    Index number = 0;
    for (const Rule& rule : rules_)
        sorted_[bucket_ends_[bucket_of(shape, rule.action, rule.row)]++] = number++;
}

std::size_t ProbabilityRules::measure(ReadContext& context, const Shape& shape, std::string_view table) {
    sort_into_buckets(shape);
    Resolver resolver(*this, shape);
    std::size_t total = 0;
    std::size_t widest = 0;
    std::size_t offset = 0;
    for (Index action = 0; action < shape.actions && total <= limits::non_zeros; ++action) {
        resolver.begin_action(action);
        for (Index row = 0; row < shape.rows && total <= limits::non_zeros; ++row) {
            context.poll(0.5);
            const std::size_t size = resolver.select(row);
            total += size;
            if (size <= widest) continue;
            widest = size;
            offset = resolver.last_rule()->offset;
        }
    }
    context.require_room(offset, table, static_cast<double>(total),
                         static_cast<double>(shape.actions) * shape.rows);
    return total;
}

void ProbabilityRules::resolve(ReadContext& context, const Shape& shape, double progress,
                               const RowSink& sink) const {
    Resolver resolver(*this, shape);
    SparseVector entries;
    for (Index action = 0; action < shape.actions; ++action) {
        resolver.begin_action(action);
        for (Index row = 0; row < shape.rows; ++row) {
            context.poll(progress + 0.25 * action / shape.actions);
            resolver.select(row);
            const Rule* last = resolver.last_rule();
            resolver.write(row, entries);
            sink(action, row, entries,
                 last != nullptr ? std::optional<std::size_t>(last->offset) : std::nullopt);
        }
    }
}

}  // namespace boundscope::cassandra
