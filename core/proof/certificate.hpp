#pragma once

#include <limits>
#include <memory>
#include <stdexcept>

#include "core/model/objective.hpp"
#include "core/model/pomdp.hpp"
#include "core/support/lists.hpp"

/// Certificates, and their checker. docs/certificates.md has the argument, and numbers the rules. All values
/// are rewards.
namespace boundscope::proof {

/// A certificate that does not prove its claim. The text names the first step that fails.
class Refusal : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// From an observation, a row or a start belief, to a set of mixtures or a controller node.
struct Link {
    Index key = 0;
    Index target = 0;
};

struct Entry {
    Index row = 0;
    Index action = 0;
};

/// `row` as the posterior of the row `from` after an action and an observation.
struct Step {
    Index row = 0;
    Index from = 0;
    Index action = 0;
    Index observation = 0;
};

/// A range of steps to go. Without a horizon, the only one is from 0 to 0.
struct Steps {
    Index first = 0;
    Index last = 0;

    Index count() const { return last - first + 1; }
    bool includes(Steps other) const { return first <= other.first && other.last <= last; }
};

/// A table of upper bounds Q(row, steps, action), with the mixtures that show it to be above its own backup.
/// Row s is state s, and row |S| + i is point i.
struct UpperProof {
    /// Positive weights on states, taken as exact.
    SparseRows points;
    /// As Layers says. Empty where nothing is claimed.
    std::vector<double> values;
    /// Laid out like the values of the states: no policy earns less. Without them, no mixture may exceed a
    /// state.
    std::vector<double> floors;

    /// Positive weights on rows.
    SparseRows mixtures;
    /// Mixtures that are offered for one belief. For each action, the lowest counts.
    Lists<Index> sets;

    /// Entry i is backed up with list i, which gives sets by ascending observation.
    std::vector<Entry> backups;
    Lists<Link> backup_links;
    /// A point's row, and a set over the rows before it.
    std::vector<Link> interpolations;
    /// Empty, or list action x |S| + state gives the sets for the posteriors of that state, as in a backup.
    Lists<Link> one_step_links;
    /// A start belief, and a set.
    std::vector<Link> starts;

    /// With a horizon only: the steps for which each point has values, and for which each backup is meant.
    /// States have all.
    std::vector<Steps> point_steps = {};
    std::vector<Steps> backup_steps = {};
    /// Under a goal only. One after the other, each makes a point exactly that posterior.
    std::vector<Step> redefinitions = {};

    Index add_mixture(SparseView weights) {
        mixtures.append_row(weights);
        return static_cast<Index>(mixtures.row_count() - 1);
    }
    /// A set that offers only this row.
    Index add_set_of_row(Index row) {
        sets.push_back(add_mixture(SparseVector::unit(row)));
        return sets.end_list();
    }
};

struct ControllerNode {
    Index action = 0;
    /// The list of states at which it has values.
    Index support = 0;
    /// Shared with the policy that they came from.
    std::shared_ptr<const std::vector<double>> values;
    /// Nodes by ascending observation.
    std::vector<Link> successors;
    Index steps = 0;
};

/// A finite-state controller, with lower bounds on what it earns from each node and state.
struct Controller {
    /// Each in ascending order.
    Lists<Index> supports;
    std::vector<ControllerNode> nodes;
    /// The node for each start belief. Empty where nothing is claimed.
    std::vector<Index> starts;
};

struct Certificate {
    Objective objective;
    ValueKind values = ValueKind::Reward;
    Index state_count = 0;
    Index action_count = 0;
    Index observation_count = 0;

    /// The claim: the optimal reward at the start lies between them.
    double lower = -std::numeric_limits<double>::infinity();
    double upper = std::numeric_limits<double>::infinity();

    Controller below = {};
    UpperProof above = {};

    /// One that claims nothing yet.
    static Certificate blank(const Pomdp& model, const Objective& objective) {
        return {objective, model.values(), model.state_count(), model.action_count(),
                model.observation_count()};
    }
};

using CertificatePtr = std::shared_ptr<const Certificate>;

}  // namespace boundscope::proof
