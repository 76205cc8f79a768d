#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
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
/// costs, and the informed bounds are lower bounds. Models and results are immutable, and cheap to copy.
namespace boundscope::api {

/// Its text gives the cause, and for a file the line and column.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The optimal value at the start lies in [lower, upper]. A bound on its own fills one side.
struct Bracket {
    std::optional<double> lower;
    std::optional<double> upper;
};

/// As the command line's flags of the same names.
struct Options {
    /// "qmdp", "fib", "tib", "ctib", "etib" or "otib".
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
    /// Called on the calling thread.
    std::function<void(double seconds, const Bracket&)> on_progress = {};
};

/// A finite horizon. Options::discount may then be 1, which it is where the model has none.
struct Horizon {
    std::size_t steps = 1;
    /// What each state is worth after the last step, in the file's terms. Without any, 0.
    std::vector<double> terminal_values = {};
};

class Result {
public:
    Bracket bracket() const;
    double seconds() const;
    /// "converged", "time-limit", "iteration-limit", "memory-limit", "cancelled" or "precision-limit".
    std::string stop() const;

    /// The informed bound at a belief, given as one probability per state. Throws Error for any other list.
    double bound_at(std::span<const double> belief) const;
    /// The next two need a solver's result, and throw Error without one.
    std::size_t action_at(std::span<const double> belief) const;
    /// With a horizon, the two above are for all of it, and these for 1 to that many steps to go.
    std::optional<std::size_t> horizon() const;
    double bound_at(std::span<const double> belief, std::size_t steps_to_go) const;
    std::size_t action_at(std::span<const double> belief, std::size_t steps_to_go) const;
    /// As pomdp-solve's for ".alpha", otherwise as APPL's. With a horizon, in a format of its own.
    void save_policy(const std::filesystem::path& path) const;

private:
    friend class Model;
    struct Contents;
    explicit Result(Contents contents);

    std::shared_ptr<const Contents> contents_;
};

class Model {
public:
    /// A Cassandra or POMDPX file, or a bundled model's name. Throws Error.
    static Model open(std::string_view file_or_name);
    static Model parse(std::string_view text);

    std::vector<std::string> states() const;
    std::vector<std::string> actions() const;
    std::vector<std::string> observations() const;
    std::optional<double> discount() const;
    /// As the file gives it. Runs keep to it, unless they are given another.
    std::optional<std::size_t> horizon() const;
    bool has_costs() const;
    std::vector<std::string> warnings() const;

    /// Throws Error for options that cannot be run.
    Result run(const Options& options) const;
    /// The same, and within the same limits it writes a certificate of the result's bracket.
    Result prove(const Options& options, const std::filesystem::path& certificate) const;
    /// What a certificate proves about this model, at the model's discount unless one is given. It makes no
    /// search. Throws Error, with the first step that fails, for a certificate that does not hold.
    Bracket verify(const std::filesystem::path& certificate, std::optional<double> discount = {}) const;

    /// The three above, for a finite horizon.
    Result run(const Options& options, const Horizon& horizon) const;
    Result prove(const Options& options, const Horizon& horizon,
                 const std::filesystem::path& certificate) const;
    Bracket verify(const std::filesystem::path& certificate, std::optional<double> discount,
                   const Horizon& horizon) const;

private:
    struct Contents;
    explicit Model(std::shared_ptr<const Contents> contents) : contents_(std::move(contents)) {}

    std::shared_ptr<const Contents> contents_;
};

}  // namespace boundscope::api

#pragma GCC visibility pop
