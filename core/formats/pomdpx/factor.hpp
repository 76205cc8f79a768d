#pragma once

#include <set>

#include "core/formats/pomdpx/parameter.hpp"
#include "core/formats/validation.hpp"

namespace boundscope::pomdpx {

/// One <CondProb> or <Func>. Rows are computed and checked when they are first needed, so a function of many
/// parents costs only what the model really reaches.
class Factor {
public:
    /// A <CondProb> defines variables of the role `output`; a <Func> has none.
    Factor(XmlDocument& xml, const Variables& variables, pugi::xml_node element, std::optional<Role> output);

    const Signature& signature() const { return signature_; }
    std::size_t offset() const { return offset_; }
    bool depends_on(Role role) const;

    /// Normalised, for a <CondProb>. Valid until the next call.
    SparseView row(const Assignment& assignment) {
        if (cached_rows_.empty()) return compute(assignment);
        Index& cached = cached_rows_[signature_.parents.index_of(assignment)];
        if (cached == no_index) {
            cached = static_cast<Index>(cache_.row_count());
            cache_.append_row(compute(assignment));
        }
        return cache_[cached];
    }
    void finish() { checker_.finish(); }

private:
    void read_signature(XmlDocument& xml, pugi::xml_node element, std::optional<Role> output);
    SparseView compute(const Assignment& assignment);

    const Variables& variables_;
    std::size_t offset_;
    Signature signature_;
    std::unique_ptr<Parameter> parameter_;
    RowChecker checker_;
    std::set<std::size_t> faulty_offsets_;
    SparseVector row_;
    std::vector<Index> cached_rows_;
    SparseRows cache_;
};

/// The factors of one section, which together define every variable of a role.
class FactorProduct {
public:
    FactorProduct(XmlDocument& xml, const Variables& variables, const char* section, Role output);

    std::size_t offset() const { return offset_; }
    /// The start may be, when every variable is fully observed.
    bool is_omitted() const { return is_omitted_; }
    void finish();

    /// Calls visit(probability) with the assignment completed in each way that is possible.
    template <class Visit>
    void for_each_outcome(Assignment& assignment, const Visit& visit, std::size_t next = 0,
                          double probability = 1.0) {
        for (; next < factors_.size(); ++next) {
            const SparseView row = factors_[next]->row(assignment);
            const JointSpace& outputs = factors_[next]->signature().outputs;
            for (std::size_t i = 0; i + 1 < row.size(); ++i) {
                outputs.assign(row.indices[i], assignment);
                for_each_outcome(assignment, visit, next + 1, probability * row.values[i]);
            }
            outputs.assign(row.indices.back(), assignment);
            probability *= row.values.back();
        }
        visit(probability);
    }

private:
    void order_by_dependence(ReadContext& context, const Variables& variables, Role output);

    std::vector<std::unique_ptr<Factor>> factors_;
    std::size_t offset_;
    bool is_omitted_ = false;
};

}  // namespace boundscope::pomdpx
