#pragma once

#include "core/bounds/q_table.hpp"
#include "core/model/pomdp.hpp"

namespace boundscope {

/// Owns the scratch space of one thread's informed backups, which FIB and TIB share.
class ObservationSums {
public:
    explicit ObservationSums(const Pomdp& model)
        : sums_(model.observation_count() * simd::padded(model.action_count()), 0.0),
          is_seen_(std::size_t{model.observation_count()} + 1, 0),
          seen_(is_seen_) {}

    double informed_value(const QTable& q, SparseView weights, simd::ObservationLists lists) {
        return simd::informed_value(q.table(), weights, lists, {sums_.data(), is_seen_.data(), seen_.data()});
    }

private:
    AlignedVector<double> sums_;
    AlignedVector<Index> is_seen_;
    AlignedVector<Index> seen_;
};

}  // namespace boundscope
