#include "core/bounds/padding.hpp"

#include "core/support/parallel.hpp"

namespace boundscope {

void pad_table(const QTable& table, Index state_count, const PointAt& point_at, const Margin& margin,
               QTable& padded) {
    if (padded.entries().size() != table.entries().size())
        padded = QTable(table.row_count(), table.action_count(), 0.0);
    const std::size_t width = table.table().width;
    const double* values = table.entries().data();
    double* out = padded.entries().data();

    // The states' rows hold their sizes for as long as the points need them.
    if (table.row_count() > state_count) {
        std::transform(values, values + state_count * width, out,
                       [](double value) { return std::abs(value); });
    }
    parallel_ranges(table.row_count() - state_count, 512, [&](std::size_t begin, std::size_t end) {
        for (std::size_t row = state_count + begin; row < state_count + end; ++row) {
            simd::mix_rows(padded.table(), point_at(static_cast<Index>(row)), out + row * width);
            for (std::size_t i = row * width; i < (row + 1) * width; ++i)
                out[i] = margin.above(values[i]) + margin.share() * out[i];
        }
    });
    std::transform(values, values + state_count * width, out,
                   [margin](double value) { return margin.above(value); });
}

std::vector<double> mixed_above(const QTable& padded, SparseView weights, const Margin& margin) {
    std::vector<double> values = padded.mixed(weights);
    for (std::size_t action = 0; action < values.size(); ++action) {
        const auto counts = [&](Index row) { return padded[row][action] != 0.0; };
        if (values[action] != 0.0 || std::ranges::any_of(weights.indices, counts))
            values[action] += margin.underflow();
    }
    return values;
}

}  // namespace boundscope
