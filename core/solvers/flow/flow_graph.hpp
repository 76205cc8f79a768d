#pragma once

#include "core/solvers/flow/line_model.hpp"
#include "core/solvers/plan_set.hpp"
#include "core/support/parallel.hpp"

namespace boundscope::flow {

/// What a node does: an action, and a node for each of its branches.
struct Choice {
    Index action = 0;
    std::vector<Index> links;
};

struct Node {
    Index block = 0;
    Choice choice;
    /// The discounted mass that comes here, by state. Without any, the last that came, or the belief that the
    /// node was made for.
    Patch belief;
    /// The same after its action; empty without mass.
    Patch next = {};
    float mass = 0.0F;
    /// After how many steps mass comes here on average. Sweeps go by it.
    float time = 0.0F;
    int idle_rounds = 0;
    /// Links are to leave it, and searches pass it over.
    bool is_retiring = false;
};

/// Where mass comes from: a start belief, or an outpost.
struct Source {
    Patch belief;
    Index node = 0;
};

/// A controller in floats, with each node's vector, and the mass that comes to it when its links are
/// followed:
///
///   α_n = R_a + γ T_a Σ_o O_ao α_link(n, o)        μ_m = sources of m + γ Σ_link(n, o) = m  O_ao T_a' μ_n
///
/// To first order, changing what a node does changes the value at the sources by μ_n · (new α_n - α_n).
class FlowGraph {
public:
    /// With the active plans, all that they and the starts lead to, and a blind one for every block.
    FlowGraph(const LineModel& model, const FoundPlans& found);

    const LineModel& model() const { return model_; }
    Index size() const { return static_cast<Index>(nodes_.size()); }
    const Node& operator[](Index id) const { return nodes_[id]; }
    Node& edit(Index id) { return nodes_[id]; }
    const Step& step_of(Index id) const { return model_.step(nodes_[id].block, nodes_[id].choice.action); }
    const simd::Line* values(Index id) const { return values_[id]; }
    std::span<simd::Line> edit_values(Index id) { return {values_[id], model_.line_count(nodes_[id].block)}; }
    float value_at(Index id, const Patch& belief) const { return simd::dot(belief.view(), values_[id]); }
    std::size_t entry_count() const { return entry_count_; }
    /// An even share of all mass.
    float typical_mass() const;

    /// The start beliefs come first.
    std::vector<Source>& sources() { return sources_; }
    std::span<const Source> starts() const { return std::span(sources_).first(start_count_); }
    /// In the model's units.
    double value() const;

    /// Values it from its links.
    Index add(Node node);
    /// Keeps the node's vector, which then is what it earned before.
    void change(Index id, Choice choice);
    /// Drops the nodes that have an heir, which must have none itself, and numbers the others in sweep order.
    void renumber(std::span<const Index> heirs);

    /// One Gauss-Seidel sweep of μ. What is sent to an earlier node arrives in the next. Call `sort` first if
    /// nodes were added.
    void sweep_mass(Budget& budget);
    void sort();
    /// One of α, on all lines for the nodes that are `whole`, and otherwise on those with mass. Returns the
    /// sum of μ · the change.
    double sweep_values(const std::function<bool(Index)>& is_whole, Budget& budget);
    /// The same on all lines of all nodes. Threads share large vectors, a batch of nodes at a time.
    /// `on_change` sees each new vector before it replaces the old.
    using ChangeListener = std::function<void(Index id, std::span<const simd::Line> values)>;
    double sweep_whole_values(Budget& budget, const ChangeListener& on_change = {});

    /// As Solver::work.
    double work() const {
        return static_cast<double>(work_) + stepper_.work() + helpers_.sum(&Stepper::work);
    }

private:
    /// What has been sent to a node since its last turn, besides the lines themselves.
    struct Inflow {
        /// A bit for each 64th of the block.
        std::uint64_t parts = 0;
        float mass = 0.0F;
        float timed_mass = 0.0F;
    };

    Index append(Node node);
    simd::Line* inflow_lines(Index id, Index line_count) const { return values_[id] + line_count; }
    void evaluate_whole(Index id, Stepper& stepper, simd::Line* out) const;
    void receive(Index id);
    void send(Index id, float lightest);

    const LineModel& model_;
    std::vector<Node> nodes_;
    /// By node: its vector, and then its inflow. The next two are apart, so that links find them in the
    /// cache.
    std::vector<Lines> storage_;
    std::vector<simd::Line*> values_;
    std::vector<Inflow> inflows_;
    std::vector<Index> order_;
    std::vector<Source> sources_;
    std::size_t start_count_;
    std::size_t entry_count_ = 0;
    Stepper stepper_;
    PerThread<Stepper> helpers_;
    Patch received_;
    std::uint64_t work_ = 0;
};

/// In a large block, drops the lines of a belief that hardly matter beside its mass.
void drop_light_lines(Patch& belief, float mass, Index line_count);

}  // namespace boundscope::flow
