#include "core/solvers/flow/fitter.hpp"

#include "core/solvers/flow/changes.hpp"
#include "core/solvers/flow/retiring.hpp"
#include "core/solvers/flow/tuning.hpp"

namespace boundscope::flow {

Fitter::Fitter(const LineModel& model, const FoundPlans& found, std::uint64_t seed, Budget& budget)
    : graph_(model, found),
      backups_([this] { return NodeBackup(graph_, index_); }),
      draws_(seed, 0),
      last_grown_size_(graph_.size()) {
    for (int sweep = 0; sweep < tuning.first_mass_sweeps; ++sweep) {
        graph_.sweep_mass(budget);
        if (sweep % 4 == 0) graph_.sort();
    }
    evaluate(0.0, budget);
}

void Fitter::improve(const QTable& unit_uppers, bool may_grow, Budget& budget) {
    const UnitUppers uppers(graph_.model(), unit_uppers);
    const Round round{graph_, backups_, uppers, draws_, budget};
    work_ += index_.rebuild(graph_, draws_.bits(), budget) +
             4.0 * static_cast<double>(unit_uppers.entries().size());
    if (budget.exhausted()) return;
    for (Source& source : graph_.sources())
        source.node = backups_.local().search(source.belief, source.node).node;

    may_grow = may_grow && graph_.entry_count() < tuning.most_entries;
    if (may_grow) last_grown_size_ = graph_.size();
    const bool has_room = graph_.size() <= last_grown_size_;
    Refit refit = refit_nodes(round);
    const auto wanted = tuning.least_splits + static_cast<std::size_t>(tuning.growth * graph_.size());
    std::vector<Split> splits = best_splits(round, refit.links, has_room ? wanted : 0);
    work_ += 60.0 * static_cast<double>(refit.links.size());
    if (has_room) scouts_.explore(round);
    if (budget.exhausted()) return;

    if (!splits.empty()) typical_gain_ = splits[splits.size() / 2].gain;
    // Without room, the bar rises until enough nodes have retired.
    if (!has_room) typical_gain_ *= 2;
    const double promised_gain = try_changes(round, refit, std::move(splits));
    if (budget.exhausted()) return;
    retire_nodes(round, refit.links, tuning.worth_for_retiring * typical_gain_);
    ++rounds_;
    evaluate(promised_gain, budget);
}

double Fitter::try_changes(const Round& round, Refit& refit, std::vector<Split> splits) {
    std::vector<Index> targets(refit.links.size());
    std::ranges::transform(refit.links, targets.begin(),
                           [](const SearchedLink& link) { return link.found.node; });
    for (Split& split : splits) targets[split.link] = graph_.add(std::move(split.made));
    Changes changes(graph_);
    for (std::size_t i = 0; i < targets.size(); ++i) {
        const SearchedLink& link = refit.links[i];
        const bool must_leave = graph_[graph_[link.node].choice.links[link.branch]].is_retiring;
        changes.link(link.node, link.branch, targets[i],
                     must_leave ? tuning.worth_for_retiring * typical_gain_ : 0.0F);
    }
    for (auto& [node, choice] : refit.new_actions) changes.choose(node, std::move(choice));
    graph_.sort();

    double promised_gain = 0.0;
    graph_.sweep_mass(round.budget);
    for (int trial = 0; trial < tuning.trials_of_changes && !round.budget.exhausted(); ++trial) {
        promised_gain = changes.undo_losses(backups_.local());
        graph_.sweep_mass(round.budget);
    }
    if (round.budget.exhausted()) changes.undo_all();
    return promised_gain;
}

void Fitter::evaluate(double promised_gain, Budget& budget) {
    const auto is_due = [&](Index id) {
        return graph_[id].mass <= 0.0F || (rounds_ + id) % tuning.rounds_between_whole_values == 0;
    };
    double change = graph_.sweep_values(is_due, budget);
    for (int sweep = 1; sweep < tuning.most_value_sweeps; ++sweep) {
        if (sweep >= tuning.least_value_sweeps && -change <= tuning.tolerated_fall * promised_gain) break;
        change = graph_.sweep_values([](Index) { return false; }, budget);
    }
}

}  // namespace boundscope::flow
