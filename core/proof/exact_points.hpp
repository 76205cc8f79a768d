#pragma once

#include <functional>
#include <memory>

#include "core/proof/certificate.hpp"
#include "core/proof/exact_model.hpp"

namespace boundscope::proof {

/// The beliefs of a table's rows as exact fractions. Without a discount, a loop that leaks even 1e-16 to the
/// unit beliefs lets the agent wait until it is told the state, so a posterior that is a point must be seen
/// to be exactly that.
///
/// A row stands for its weights divided by their sum, until it is redefined. The const members are safe from
/// several threads.
class ExactPoints {
public:
    ExactPoints(const Pomdp& model, std::function<SparseView(Index row)> weights_of);
    ~ExactPoints();
    ExactPoints(const ExactPoints&) = delete;
    ExactPoints& operator=(const ExactPoints&) = delete;

    /// Whether `step.row` is exactly the posterior that the step names.
    bool fits(const Step& step) const;
    /// Makes it so. It returns false, and changes nothing, if the posterior has other states, differs from
    /// the row's weights by more than `tolerance` of one of them, or has very long fractions.
    bool redefine(const Step& step, double tolerance);
    /// Of a row that has been redefined: each exact entry is its weight times a number in this range.
    Range scale_of(Index row) const;

private:
    class Fractions;
    std::unique_ptr<Fractions> fractions_;
};

}  // namespace boundscope::proof
