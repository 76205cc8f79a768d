#pragma once

#include "core/formats/pomdpx/variables.hpp"

namespace boundscope::pomdpx {

/// What a <CondProb> or <Func> is a function of, and what it defines. A reward defines no variable.
struct Signature {
    JointSpace parents;
    JointSpace outputs;
};

/// A <Parameter>: for each assignment of the parents, a row over the joint values of the outputs.
class Parameter {
public:
    virtual ~Parameter() = default;

    /// Writes the non-zero entries in ascending order, and returns the place that last defined them.
    virtual std::size_t row(const Assignment& assignment, SparseVector& out) = 0;
    /// About the matrix that the last row came from.
    virtual bool looks_transposed() const { return false; }
};

/// type="TBL": entries with `*`, `-`, `identity` and `uniform`, of which the last one wins.
std::unique_ptr<Parameter> read_table(XmlDocument& xml, const Variables& variables,
                                      const Signature& signature, pugi::xml_node parameter);

/// type="DD": a decision diagram with its shorthands and templates.
std::unique_ptr<Parameter> read_diagram(XmlDocument& xml, const Variables& variables,
                                        const Signature& signature, pugi::xml_node parameter);

/// Calls visit(joint index) for each way to complete `values`, in which no_index leaves an output open.
template <class Visit>
void for_each_completion(const JointSpace& outputs, std::span<const Index> values, Visit visit,
                         std::size_t field = 0, Index prefix = 0) {
    for (; field < values.size() && values[field] != no_index; ++field)
        prefix = prefix * outputs.sizes[field] + values[field];
    if (field == values.size()) {
        visit(prefix);
        return;
    }
    for (Index value = 0; value < outputs.sizes[field]; ++value) {
        for_each_completion(outputs, values, visit, field + 1, prefix * outputs.sizes[field] + value);
    }
}

/// Sorts assignments to columns, of which the last to each column wins, into a row without zeros.
void collect_row(std::vector<std::pair<Index, double>>& assigned, SparseVector& out);

}  // namespace boundscope::pomdpx
