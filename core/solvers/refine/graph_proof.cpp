#include "core/solvers/refine/graph_proof.hpp"

namespace boundscope::refine {
namespace {

class GraphWriter {
public:
    GraphWriter(const UpperGraph& graph, const UpperLedger& ledger, bool offers_all)
        : graph_(graph),
          points_(graph.points()),
          ledger_(ledger),
          offers_all_(offers_all),
          draft_(ledger.begin(points_.unit_values())),
          is_row_used_(points_.row_count(), false),
          offers_(graph.posterior_count(), no_index) {}

    UpperDraft write(std::span<const Index> starts) {
        for (Index state = 0; state < points_.state_count(); ++state) use_row(state);
        for (const Index posterior : starts) use_posterior(posterior);
        while (!waiting_.empty()) {
            const Index row = waiting_.back();
            waiting_.pop_back();
            use_grounds_of(row);
        }

        // In the table's order, since a point's first mixtures may use earlier rows only.
        for (Index id = 0; id < points_.added_count(); ++id) {
            if (is_row_used_[points_.added_row(id)]) write_point(id);
        }
        const Index first_set = draft_.proof.sets.size();
        for (Index list = 0; list < offered_.size(); ++list) {
            for (const Mixture* mixture : offered_[list])
                draft_.proof.sets.push_back(write_mixture(mixture->on_points()));
            draft_.proof.sets.end_list();
        }
        for (Index node = 0; node < graph_.node_count(); ++node) {
            if (is_row_used_[graph_.node(node).point]) write_backup(node, first_set);
        }
        for (Index start = 0; start < starts.size(); ++start)
            draft_.proof.starts.push_back({start, first_set + offers_[starts[start]]});
        write_floors();
        return std::move(draft_);
    }

private:
    void use_row(Index row) {
        if (!is_row_used_[row]) waiting_.push_back(row);
        is_row_used_[row] = true;
    }
    void use_rows(SparseView weights) {
        for (const Index row : weights.indices) use_row(row);
    }

    void use_grounds_of(Index row) {
        if (points_.is_added(row)) {
            for (const Mixture& mixture : graph_.first_mixtures(row)) use_rows(mixture.on_points());
        }
        for (Index action = 0; action < points_.action_count(); ++action) {
            const Index node = graph_.expanded_node(row, action);
            if (node != no_index)
                std::ranges::for_each(graph_.chances(node).indices, [&](Index id) { use_posterior(id); });
        }
    }

    void use_posterior(Index id) {
        if (offers_[id] != no_index) return;
        offers_all_ ? graph_.UpperGraph::list_needed(id, needed_) : graph_.list_needed(id, needed_);
        for (const Mixture* mixture : needed_) use_rows(mixture->on_points());
        offers_[id] = offered_.append(needed_);
    }

    Index row_in_proof(Index row) const {
        return points_.is_added(row) ? draft_.row_of_point(row - points_.added_row(0))
                                     : points_.blocks().original(row);
    }

    Index write_mixture(SparseView weights) {
        renumbered_.clear();
        for (std::size_t j = 0; j < weights.size(); ++j)
            renumbered_.push_back(row_in_proof(weights.indices[j]), weights.values[j]);
        return draft_.proof.add_mixture(renumbered_);
    }

    void write_point(Index id) {
        const Index row = points_.added_row(id);
        values_.clear();
        for (Index steps = 0; steps <= horizon(); ++steps)
            std::ranges::copy(points_.proven(row, steps), std::back_inserter(values_));
        if (!ledger_.write_point(draft_, id, points_.belief(row), {0, horizon()}, values_)) return;
        if (graph_.first_mixtures(row).empty()) return;
        for (const Mixture& mixture : graph_.first_mixtures(row))
            draft_.proof.sets.push_back(write_mixture(mixture.on_points()));
        draft_.proof.interpolations.push_back({row_in_proof(row), draft_.proof.sets.end_list()});
    }

    void write_backup(Index node, Index first_set) {
        const std::span<const Index> posteriors = graph_.chances(node).indices;
        for (std::size_t i = 0; i < posteriors.size(); ++i) {
            if (offered_[offers_[posteriors[i]]].empty()) continue;
            draft_.proof.backup_links.push_back(
                {graph_.observations(node)[i], first_set + offers_[posteriors[i]]});
        }
        const Node& expanded = graph_.node(node);
        ledger_.close_backup(draft_, {row_in_proof(expanded.point), expanded.action},
                             {1, graph_.last_layer_of(expanded)});
    }

    void write_floors() {
        const BlockModel& blocks = points_.blocks();
        const std::size_t actions = points_.action_count();
        std::vector<double>& floors = draft_.proof.floors;
        floors.clear();
        for (Index state = 0; state < blocks.original_state_count(); ++state) {
            for (Index steps = 0; steps <= horizon(); ++steps)
                floors.insert(floors.end(), actions, blocks.floor(steps));
        }
        for (Index state = 0; state < points_.state_count(); ++state) {
            for (Index steps = 0; steps <= horizon(); ++steps) {
                const auto row = std::span(floors).subspan(
                    (blocks.original(state) * (horizon() + std::size_t{1}) + steps) * actions, actions);
                std::ranges::transform(row, points_.proven(points_.floor_row(state), steps), row.begin(),
                                       std::ranges::max);
            }
        }
    }

    Index horizon() const { return points_.blocks().objective().steps_at_start(); }

    const UpperGraph& graph_;
    const PointTable& points_;
    const UpperLedger& ledger_;
    bool offers_all_;
    UpperDraft draft_;

    std::vector<bool> is_row_used_;
    std::vector<Index> waiting_;
    /// Per posterior, its list in offered_.
    std::vector<Index> offers_;
    Lists<const Mixture*> offered_;
    std::vector<const Mixture*> needed_;
    std::vector<double> values_;
    SparseVector renumbered_;
};

}  // namespace

UpperDraft draft_of(const UpperGraph& graph, std::span<const Index> starts, const UpperLedger& ledger,
                    bool offers_all) {
    return GraphWriter(graph, ledger, offers_all).write(starts);
}

}  // namespace boundscope::refine
