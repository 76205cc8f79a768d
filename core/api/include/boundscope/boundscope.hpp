#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#pragma GCC visibility push(default)

/// Boundscope's whole public interface. Values are in the model file's own terms: for a cost model they are
/// costs, and the informed bounds are lower bounds. Models, results and policies are immutable, cheap to
/// copy, and safe from several threads. States, actions and observations are numbered from 0, and a belief is
/// one probability for each state.
///
/// Programs that are linked already rely on what has been released. So a released struct never changes, and a
/// released function gets no overload, which would make its address ambiguous.
namespace boundscope::api {

/// Such as "1.1.0".
std::string version();

/// Everything that is refused. Its text gives the cause, and for a file the line and column.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The optimal value at the start lies in [lower, upper]. A bound on its own fills one side. A value that is
/// truly infinite has that infinity on both.
struct Bracket {
    std::optional<double> lower;
    std::optional<double> upper;
};

enum class BoundKind { Qmdp, Fib, Tib, Ctib, Etib, Otib };
enum class SolverKind { Sarsop, Refine };
/// Each leaves a sound result. At the precision limit, rounding allows no tighter one.
enum class StopReason { Converged, TimeLimit, IterationLimit, MemoryLimit, Cancelled, PrecisionLimit };

/// As Options and Result::stop spell them.
std::string key_of(BoundKind bound);
std::string key_of(SolverKind solver);
std::string key_of(StopReason reason);

/// As the command line's flags of the same names.
struct Options {
    /// "qmdp", "fib", "tib", "ctib", "etib" or "otib". Empty lets a solver choose, as without --init.
    std::string bound = "fib";
    /// "sarsop" or "refine", started from the bound. Empty computes the bound alone.
    std::string solver = {};
    std::optional<double> discount = {};
    std::optional<double> precision = {};
    bool absolute = false;
    std::optional<double> timeout_seconds = {};
    std::optional<std::size_t> memory_megabytes = {};
    std::optional<std::uint64_t> max_iterations = {};
    unsigned threads = 0;
    std::uint64_t seed = 0;
    /// A stop is a normal ending, with a sound result.
    std::stop_token stop = {};
    /// Called on the calling thread. What it throws ends the run, and comes through.
    std::function<void(double seconds, const Bracket&)> on_progress = {};
};

/// Changes to what is asked of a model. What is not given stays as it is.
struct Objective {
    /// As the horizon: none, in spite of the model's.
    static constexpr std::size_t no_horizon = 0;

    /// With a horizon it may be 1, which it is where the model has none. Without one, 1 asks for the total
    /// until the states that absorb and earn nothing.
    std::optional<double> discount = {};
    std::optional<std::size_t> horizon = {};
    /// What each state is worth at the horizon. Without any, 0.
    std::vector<double> terminal_values = {};
    /// These ask for the most probability of reaching one of the first before any of the second.
    std::vector<std::size_t> reach = {};
    std::vector<std::size_t> avoid = {};
};

/// A model as plain numbers.
struct Arrays {
    /// In compressed rows. A row's entries may come in any order, and those in one column add up.
    struct Matrix {
        struct Entry {
            std::size_t row = 0;
            std::size_t column = 0;
            double value = 0.0;
        };

        std::size_t rows = 0;
        std::size_t columns = 0;
        /// Row r has the entries from offsets[r] to before offsets[r + 1].
        std::vector<std::size_t> offsets = {0};
        /// Each entry's column.
        std::vector<std::size_t> indices = {};
        std::vector<double> values = {};

        static Matrix from_rows(const std::vector<std::vector<double>>& rows);
        static Matrix from_dense(std::size_t rows, std::size_t columns, std::span<const double> by_rows);
        static Matrix from_entries(std::size_t rows, std::size_t columns, std::vector<Entry> entries);
        /// Row by row.
        std::vector<double> dense() const;
    };

    /// A question without a discount. An episode ends on entering a state of either list.
    struct Goal {
        enum class Question {
            MostProbability,
            LeastProbability,
            /// Of costs from 0 up, over the policies that almost surely arrive. Infinite if none does.
            LeastCost,
            /// Of rewards from 0 up. Infinite if any policy may miss the goal.
            MostReward,
            /// Of any rewards or costs, over the policies that almost surely arrive.
            Total,
        };

        Question question = Question::MostProbability;
        std::vector<std::size_t> reach = {};
        /// For a probability only.
        std::vector<std::size_t> avoid = {};
    };

    /// For each action, states by next states.
    std::vector<Matrix> transitions = {};
    /// For each action, next states by observations.
    std::vector<Matrix> observations = {};
    /// States by actions.
    Matrix rewards = {};
    std::optional<double> discount = {};
    std::optional<std::size_t> horizon = {};
    std::optional<Goal> goal = {};
    /// Whether `rewards` holds costs, which are to be least.
    bool has_costs = false;
    /// Empty for the uniform belief.
    std::vector<double> start = {};
    /// Empty, or for each state a number that the agent is shown before its first action.
    std::vector<std::size_t> start_observations = {};
    /// Each is empty, or has a name of its own for every item.
    std::vector<std::string> state_names = {};
    std::vector<std::string> action_names = {};
    std::vector<std::string> observation_names = {};
};

/// What a PRISM or DRN text leaves open.
struct OpenOptions {
    /// Such as {{"N", "4"}, {"slip", "0.1"}}.
    std::map<std::string, std::string> constants = {};
    /// A property, or the name or number of one in the properties file beside the model, or "none". Empty
    /// takes that file's only one.
    std::string property = {};
    /// After a stop there is no model, so that is an Error.
    std::stop_token stop = {};
};

struct SimulateOptions {
    std::size_t episodes = 1000;
    /// Without a number: to the horizon or the goal, or until the discount has fallen to 1e-5.
    std::optional<std::size_t> steps = {};
    /// The same seed gives the same estimate on any number of threads.
    std::uint64_t seed = 0;
    unsigned threads = 0;
    /// After either of these, the estimate is over the episodes that were done. None is an Error.
    std::optional<double> timeout_seconds = {};
    std::stop_token stop = {};
};

struct ControllerOptions {
    /// At most.
    std::size_t nodes = 10;
    /// After either of these, the controller is the best that was found.
    std::optional<double> timeout_seconds = 10.0;
    std::stop_token stop = {};
    unsigned threads = 0;
    std::uint64_t seed = 0;
};

/// A model, solved at evenly spaced values of one of its numbers.
struct Sweep {
    struct Point {
        double at = 0.0;
        Bracket bracket = {};
        /// Nothing where the model could not be made or run, and then the remark says why.
        std::optional<StopReason> stop = {};
        /// The name of the best action at the first real choice, and whether it is proven best.
        std::string action = {};
        bool is_proven = false;
        /// What the policy for the unchanged model earns here at least, or costs at most.
        std::optional<double> unchanged = {};
        std::string remark = {};
    };

    /// "discount", "horizon", a PRISM constant, or a parameter of a bundled model's family. A blend has none.
    std::string varied = {};
    double from = 0.0;
    double to = 1.0;
    /// There is one more point. Without a number 10, or fewer for a short range of whole numbers.
    std::optional<std::size_t> steps = {};
    /// A CSV file that keeps the points, and that the same sweep resumes from. Empty keeps none.
    std::filesystem::path results = {};
    /// Called on the calling thread. What it throws ends the sweep, and comes through.
    std::function<void(const Point&)> on_point = {};
};

class Model;
class Policy;
struct Internals;

class Result {
public:
    struct Point {
        double seconds = 0.0;
        Bracket bracket = {};
    };

    /// For each action, the value of taking it first and acting optimally afterwards.
    struct ActionBrackets {
        /// Only for those that are offered at the belief.
        std::map<std::size_t, Bracket> brackets = {};
        /// The one whose bracket is clear of all others', on the good side.
        std::optional<std::size_t> proven_best = {};
    };

    Bracket bracket() const;
    /// The bracket's width as a share of the policy's side, rounded up. It needs both sides.
    std::optional<double> relative_gap() const;
    double seconds() const;
    /// Sweeps of a bound, trials of SARSOP, rounds of Refine.
    std::uint64_t iterations() const;
    /// "converged", "time-limit", "iteration-limit", "memory-limit", "cancelled" or "precision-limit".
    std::string stop() const;
    StopReason stop_reason() const;
    /// For people: "TIB", or "Refine from FIB".
    std::string method() const;
    /// For people, where the ending needs explaining: "Stopped before ETIB began; this is FIB."
    std::string remark() const;
    /// How the bracket closed. Neither side ever moves outward, and the last point is the result.
    std::vector<Point> curve() const;
    /// With the objective of the run.
    Model model() const;

    /// The informed bound at a belief. Throws Error for a list that is none.
    double bound_at(std::span<const double> belief) const;
    /// With a horizon, for all of it unless the steps to go are given.
    ActionBrackets action_brackets(std::span<const double> belief,
                                   std::optional<std::size_t> steps_to_go = {}) const;
    /// Takes the action that QMDP or FIB rates best, and promises nothing. An Error for other bounds.
    Policy greedy_policy() const;

    /// Whether this is a solver's result. The next three throw Error for any other.
    bool has_policy() const;
    /// It earns its side of the bracket.
    Policy policy() const;
    /// Unlike Policy::action, it gives some action even where the policy has no real vector.
    std::size_t action_at(std::span<const double> belief) const;
    /// As Policy::save.
    void save_policy(const std::filesystem::path& path) const;

private:
    friend struct Internals;
    struct Contents;
    explicit Result(std::shared_ptr<const Contents> contents) : contents_(std::move(contents)) {}

    std::shared_ptr<const Contents> contents_;
};

/// A model, and what is asked of it.
class Model {
public:
    /// A file in any format that is read, or a bundled model's name. Throws Error.
    static Model open(std::string_view file_or_name);
    static Model parse(std::string_view text);
    static Model open_with(std::string_view file_or_name, const OpenOptions& options);
    static Model parse_with(std::string_view text, const OpenOptions& options);
    /// Checked as a file is: a row that sums to within 0.01 of 1 is scaled, with a warning if it is more than
    /// 0.0001 off. Any other is an Error that names it.
    static Model from_arrays(const Arrays& arrays);

    /// With the discount, the horizon and the goal. An action that a state does not offer has the row and the
    /// reward of the first that it does.
    Arrays arrays() const;
    /// In the format that the name asks for. Returns what the format could not keep, as sentences.
    std::vector<std::string> save(const std::filesystem::path& path) const;
    /// The same, with the objective, as a workspace that the window opens. Its name should end in
    /// ".boundscope".
    std::vector<std::string> save_workspace(const std::filesystem::path& path) const;
    /// All of it, exactly, for another process. Later releases read it too.
    std::string to_bytes() const;
    static Model from_bytes(std::string_view bytes);

    /// What it was opened by, or "text" or "arrays".
    std::string name() const;
    std::size_t state_count() const;
    std::size_t action_count() const;
    std::size_t observation_count() const;
    std::vector<std::string> states() const;
    std::vector<std::string> actions() const;
    std::vector<std::string> observations() const;
    /// Named sets of states, such as PRISM's labels.
    std::map<std::string, std::vector<std::size_t>> labels() const;
    bool is_available(std::size_t state, std::size_t action) const;
    std::optional<double> discount() const;
    std::optional<std::size_t> horizon() const;
    bool has_costs() const;
    std::vector<std::string> warnings() const;

    /// The same model, asked something else. Whether that can be answered shows when it is run.
    Model with_objective(const Objective& changes) const;
    Model with_start(std::span<const double> belief) const;
    /// For people: "discount 0.95", "20 steps, discount 1", or a goal. Empty while it has none.
    std::string objective_text() const;
    /// What the values are: "reward", "cost" or "probability".
    std::string value_noun() const;
    /// Whether the least value is the best, so that policies give the upper side.
    bool minimises() const;

    std::vector<double> start() const;
    /// The chance of each observation after the action.
    std::vector<double> observation_chances(std::span<const double> belief, std::size_t action) const;
    /// By Bayes' rule. An observation that cannot happen is an Error.
    std::vector<double> update(std::span<const double> belief, std::size_t action,
                               std::size_t observation) const;

    /// Throws Error for options that cannot be run.
    Result run(const Options& options) const;
    /// The same, with these in place of the options' strings.
    Result bound(BoundKind bound, Options options = {}) const;
    Result solve(SolverKind solver = SolverKind::Refine, Options options = {}) const;
    /// As `run`, and within the same limits it writes a certificate of the result's bracket. An infinite
    /// value has none, which the result's remark then says.
    Result prove(const Options& options, const std::filesystem::path& certificate) const;
    /// What a certificate proves about this model, at the model's discount unless one is given. It makes no
    /// search. Throws Error, with the first step that fails, for a certificate that does not hold, and after
    /// a stop.
    Bracket verify(const std::filesystem::path& certificate, std::optional<double> discount = {},
                   const std::stop_token& stop = {}) const;

    /// The options are for each point, with Refine and 10 seconds unless they say otherwise. After a stop,
    /// not all points are there.
    std::vector<Sweep::Point> sweep(const Sweep& sweep, const Options& options = {}) const;
    /// The same from this model, at 0, to another version with the same names, at 1.
    std::vector<Sweep::Point> blend(const Model& other, const Sweep& sweep = {},
                                    const Options& options = {}) const;

private:
    friend struct Internals;
    struct Contents;
    explicit Model(std::shared_ptr<const Contents> contents) : contents_(std::move(contents)) {}

    std::shared_ptr<const Contents> contents_;
};

/// Alpha vectors, or a finite-state controller, for one model and objective. Under a goal a solver gives a
/// controller, and only following its links is sure to arrive: choosing anew at each belief may loop on a
/// tie.
class Policy {
public:
    struct Move {
        std::size_t action = 0;
        std::size_t observation = 0;
    };
    struct Query {
        /// Where the history begins. Empty for the start.
        std::vector<double> belief = {};
        /// With a horizon, those at that belief. Without a number, all of them.
        std::optional<std::size_t> steps_to_go = {};
        std::vector<Move> history = {};
    };
    struct Advice {
        /// After the history.
        std::vector<double> belief = {};
        /// Nothing after the end of the episode, or where the policy has no real vector.
        std::optional<std::size_t> action = {};
        /// What the policy earns from there at least, or costs at most. Nothing where it promises nothing.
        std::optional<double> value = {};
        /// The node that a controller is in.
        std::optional<std::size_t> node = {};
        bool has_ended = false;
        /// Why something is missing.
        std::string remark = {};
    };
    struct Node {
        std::size_t action = 0;
        /// By observation, the node to go to. At any other, the controller stays where it is.
        std::map<std::size_t, std::size_t> links = {};
    };
    struct Vector {
        std::size_t action = 0;
        /// One for each state.
        std::vector<double> values = {};
    };
    /// Of a simulation. It is no bound.
    struct Estimate {
        double mean = 0.0;
        double standard_error = 0.0;
        std::size_t episodes = 0;
        StopReason stop = StopReason::Converged;
        /// Under a goal: the episodes that reached it, and what became of all, in words.
        std::size_t arrived = 0;
        std::string remark = {};
    };

    /// A file in any format that is read. A controller's values are certified anew; those of alpha vectors
    /// are taken on trust.
    static Policy load(const Model& model, const std::filesystem::path& path);
    /// Vectors are written as pomdp-solve's for ".alpha", with a horizon in a format of their own, and
    /// otherwise as APPL's. A controller is written as ".pg", as ".dot", and otherwise as JSON. Returns what
    /// the file could not keep, as sentences.
    std::vector<std::string> save(const std::filesystem::path& path) const;
    /// As a model's, and with the model.
    std::string to_bytes() const;
    static Policy from_bytes(std::string_view bytes);

    Model model() const;
    /// The model's. Under a goal, those that end an episode follow: "arrived", and perhaps "failed".
    std::vector<std::string> observations() const;
    /// About the file that it was loaded from.
    std::vector<std::string> warnings() const;
    bool is_controller() const;
    /// Nodes, or vectors for all steps to go.
    std::size_t size() const;
    /// What it earns from the start at least, or costs at most. Nothing where it promises nothing.
    std::optional<double> value() const;
    /// These two are empty unless it is a controller. There is a start for each thing that the agent may be
    /// shown before its first action.
    std::vector<Node> nodes() const;
    std::vector<std::size_t> start_nodes() const;
    std::vector<Vector> vectors(std::optional<std::size_t> steps_to_go = {}) const;

    /// An observation that cannot happen is an Error.
    Advice ask(const Query& query) const;
    /// An Error where `ask` would give no action.
    std::size_t action(std::span<const double> belief, std::optional<std::size_t> steps_to_go = {}) const;
    Estimate simulate(const SimulateOptions& options = {}) const;

    /// A small controller that earns as much as can be found, starting from this policy.
    Policy controller(const ControllerOptions& options) const;
    /// The same behaviour in another model of the same sizes, or under another objective. A controller's
    /// values are certified anew. Alpha vectors then promise nothing, and can be simulated.
    Policy applied_to(const Model& other) const;

private:
    friend struct Internals;
    struct Contents;
    explicit Policy(std::shared_ptr<const Contents> contents) : contents_(std::move(contents)) {}

    std::shared_ptr<const Contents> contents_;
};

}  // namespace boundscope::api

#pragma GCC visibility pop
