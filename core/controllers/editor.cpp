#include "core/controllers/editor.hpp"

#include <algorithm>
#include <numeric>

namespace boundscope::controllers {
namespace {

/// When changing many nodes at once fails, so many are tried alone before the draft counts as settled.
constexpr std::size_t most_single_tries = 4;
/// Links that are weighed for a new node. More aim better; fewer vary more, and are quicker.
constexpr std::size_t links_weighed = 10;

Index& link_of(Draft& draft, const Edge& edge) {
    return edge.from == no_index ? draft.starts[edge.key] : draft.nodes[edge.from].links[edge.key];
}

struct Removal {
    Index node = 0;
    double loss = 0.0;
    /// Where its heaviest link in would go.
    Index heir = 0;
    double heaviest = 0.0;
};

/// The cheapest first.
std::vector<Removal> removals_of(const Draft& draft, const std::vector<Edge>& edges) {
    std::vector<Removal> removals;
    for (Index node = 0; node < draft.size(); ++node)
        removals.push_back(
            {node, 0.0, node == draft.starts[0] ? (node + 1) % draft.size() : draft.starts[0]});
    for (const Edge& edge : edges) {
        if (edge.from == edge.to) continue;
        Removal& removal = removals[edge.to];
        removal.loss += edge.loss;
        if (edge.mass > removal.heaviest) removal = {edge.to, removal.loss, edge.alternative, edge.mass};
    }
    std::ranges::sort(removals, {}, [](const Removal& one) { return std::pair(one.loss, one.heaviest); });
    return removals;
}

/// No node goes together with its heir.
void remove_first(Draft& draft, std::span<const Removal> removals, Index count,
                  const std::vector<Edge>& edges) {
    std::vector<Index> heirs(draft.size());
    std::iota(heirs.begin(), heirs.end(), Index{0});
    std::vector<bool> is_heir(draft.size(), false);
    for (const Removal& removal : removals) {
        if (count == 0) break;
        if (is_heir[removal.node] || heirs[removal.heir] != removal.heir) continue;
        heirs[removal.node] = removal.heir;
        is_heir[removal.heir] = true;
        --count;
    }
    for (const Edge& edge : edges) {
        if (heirs[edge.to] != edge.to) link_of(draft, edge) = edge.alternative;
    }
    draft.remove(heirs);
}

}  // namespace

Editor::Editor(const Pomdp& model, const Objective& objective, double size, std::uint64_t seed,
               Budget& budget)
    : estimator_(make_estimator(model, objective, size)),
      backups_(model, objective, *estimator_),
      random_(seed),
      budget_(budget) {}

std::vector<Editor::Proposal> Editor::proposals(Draft& draft) {
    backups_.look_at(draft);
    std::vector<Proposal> all;
    for (Index number = 0; number < draft.size() && !budget_.exhausted(); ++number) {
        const DraftNode& node = draft.nodes[number];
        const StagedBelief belief = backups_.belief_at(number);
        Plan plan = backups_.best_plan(node, belief);
        if (plan.action == node.action && plan.links == node.links) continue;
        const double gain = plan.value - backups_.value_of(node, belief);
        if (gain > 0.2 * tolerance_of(draft.score) || !draft.score.is_sure)
            all.push_back({number, std::move(plan), gain});
    }
    std::ranges::sort(all, std::greater(), &Proposal::gain);
    return all;
}

bool Editor::try_out(Draft& draft, std::span<const Proposal> proposals) {
    Draft trial = draft;
    for (const Proposal& proposal : proposals) {
        trial.nodes[proposal.node].action = proposal.plan.action;
        trial.nodes[proposal.node].links = proposal.plan.links;
    }
    for (std::size_t start = 0; start < draft.starts.size(); ++start)
        trial.starts[start] = backups_.best_start(start);
    if (proposals.empty() && trial.starts == draft.starts) return false;
    estimator_->value(trial, draft.score, budget_);
    if (!trial.score.beats(draft.score, 0.2 * tolerance_of(draft.score))) return false;
    estimator_->weigh(trial, budget_);
    draft = std::move(trial);
    return true;
}

void Editor::improve(Draft& draft, std::size_t most_rounds) {
    for (std::size_t round = 0; round < most_rounds && !budget_.exhausted(); ++round) {
        const std::vector<Proposal> all = proposals(draft);
        bool has_gained = all.empty() && try_out(draft, {});
        for (std::size_t count = all.size(); count > 1 && !has_gained; count /= 3)
            has_gained = try_out(draft, std::span(all).first(count));
        for (std::size_t i = 0; i < std::min(all.size(), most_single_tries) && !has_gained; ++i)
            has_gained = try_out(draft, std::span(all).subspan(i, 1));
        if (!has_gained) return;
    }
}

void Editor::drop(Draft& draft, Index count, Index tries) {
    if (draft.size() < 2 || budget_.exhausted()) return;
    backups_.look_at(draft);
    const std::vector<Edge> edges = backups_.edges();
    const std::vector<Removal> removals = removals_of(draft, edges);
    std::optional<Draft> best;
    for (Index first = 0; first < (count == 1 ? std::min(tries, draft.size()) : 1); ++first) {
        Draft trial = draft;
        remove_first(trial, std::span(removals).subspan(first), count, edges);
        estimator_->value(trial, best ? best->score : Score(), budget_);
        if (!best || trial.score.beats(best->score)) best = std::move(trial);
        if (!draft.score.beats(best->score, tolerance_of(draft.score))) break;
    }
    draft = std::move(*best);
    estimator_->weigh(draft, budget_);
}

void Editor::grow(Draft& draft) {
    if (budget_.exhausted()) return;
    backups_.look_at(draft);
    const std::vector<Edge> edges = backups_.edges();
    std::vector<double> weights;
    weights.reserve(edges.size());
    // The root gives rare links a chance, where a mistake may cost all.
    for (const Edge& edge : edges) weights.push_back(std::sqrt(edge.mass));
    std::discrete_distribution<std::size_t> draw(weights.begin(), weights.end());
    const Edge* chosen = nullptr;
    Proposal best;
    for (std::size_t i = 0; i < std::min(links_weighed, 1 + edges.size() / 2); ++i) {
        const Edge& edge = edges[draw(random_)];
        const StagedBelief belief = backups_.belief_after(edge);
        Plan plan = backups_.best_plan(draft.nodes[edge.to], belief);
        const double gain = plan.value - backups_.value_of(draft.nodes[edge.to], belief);
        if (chosen != nullptr && gain <= best.gain) continue;
        chosen = &edge;
        best = {edge.to, std::move(plan), gain};
    }
    const DraftNode& sibling = draft.nodes[best.node];
    DraftNode added{best.plan.action, std::move(best.plan.links), sibling.values,
                    std::vector<double>(sibling.masses.size(), 0.0)};
    link_of(draft, *chosen) = draft.size();
    draft.nodes.push_back(std::move(added));
    estimate(draft);
}

void Editor::shake(Draft& draft) {
    if (budget_.exhausted()) return;
    backups_.look_at(draft);
    const auto number = static_cast<Index>(random_() % draft.size());
    DraftNode& node = draft.nodes[number];
    Plan plan = backups_.best_plan(node, backups_.belief_at(number), node.action);
    node.action = plan.action;
    node.links = std::move(plan.links);
    estimate(draft);
}

}  // namespace boundscope::controllers
