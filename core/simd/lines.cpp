#include "core/simd/lines.hpp"

#include <algorithm>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/lines.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace boundscope::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using LineLanes = hn::CappedTag<float, line_floats>;
using Piece = hn::Vec<LineLanes>;
constexpr std::size_t piece_lanes = hn::MaxLanes(LineLanes());

/// Smaller results become 0, so that no product of them is a denormal float, which is slow.
constexpr float least_result = 1e-13F;
constexpr float lowest_score = -1e30F;

HWY_INLINE Piece piece_of(const Line& line, std::size_t lane) {
    return hn::Load(LineLanes(), line.entries.data() + lane);
}

HWY_INLINE void set_piece(Line& line, std::size_t lane, Piece piece) {
    hn::Store(piece, LineLanes(), line.entries.data() + lane);
}

HWY_INLINE float sum_of(Piece piece) {
    return hn::GetLane(hn::SumOfLanes(LineLanes(), piece));
}

HWY_INLINE std::uint32_t lanes_above(const Line& line, float least) {
    std::uint32_t lanes = 0;
    for (std::size_t lane = 0; lane < line_floats; lane += piece_lanes) {
        std::uint64_t bits = 0;
        hn::StoreMaskBits(LineLanes(), hn::Gt(piece_of(line, lane), hn::Set(LineLanes(), least)),
                          reinterpret_cast<std::uint8_t*>(&bits));
        lanes |= static_cast<std::uint32_t>(bits << lane);
    }
    return lanes;
}

float dot(PatchView patch, const Line* whole) {
    auto sum = hn::Zero(LineLanes());
    for (std::size_t i = 0; i < patch.places.size(); ++i) {
        const Line& other = whole[patch.places[i] - patch.first];
        for (std::size_t lane = 0; lane < line_floats; lane += piece_lanes)
            sum = hn::MulAdd(piece_of(patch.lines[i], lane), piece_of(other, lane), sum);
    }
    return sum_of(sum);
}

float overlap(PatchView one, float scale, PatchView other, float other_scale) {
    const LineLanes d;
    auto sum = hn::Zero(d);
    for (std::size_t i = 0, j = 0; i < one.places.size(); ++i) {
        while (j < other.places.size() && other.places[j] < one.places[i]) ++j;
        if (j == other.places.size() || other.places[j] != one.places[i]) continue;
        for (std::size_t lane = 0; lane < line_floats; lane += piece_lanes) {
            sum = hn::Add(sum, hn::Min(hn::Mul(piece_of(one.lines[i], lane), hn::Set(d, scale)),
                                       hn::Mul(piece_of(other.lines[j], lane), hn::Set(d, other_scale))));
        }
    }
    return sum_of(sum);
}

float multiply(PatchView patch, const Line* factors, Line* out) {
    auto sum = hn::Zero(LineLanes());
    for (std::size_t i = 0; i < patch.places.size(); ++i) {
        const Line& factor = factors[patch.places[i] - patch.first];
        for (std::size_t lane = 0; lane < line_floats; lane += piece_lanes) {
            const auto product = hn::Mul(piece_of(patch.lines[i], lane), piece_of(factor, lane));
            set_piece(out[i], lane, product);
            sum = hn::Add(sum, product);
        }
    }
    return sum_of(sum);
}

float pour(PatchView patch, const Line* factors, float least, Line* whole) {
    const float sum = HWY_NAMESPACE::dot(patch, factors);
    if (sum <= least) return sum;
    for (std::size_t i = 0; i < patch.places.size(); ++i) {
        const Index place = patch.places[i] - patch.first;
        for (std::size_t lane = 0; lane < line_floats; lane += piece_lanes) {
            set_piece(whole[place], lane,
                      hn::MulAdd(piece_of(patch.lines[i], lane), piece_of(factors[place], lane),
                                 piece_of(whole[place], lane)));
        }
    }
    return sum;
}

float drain(std::span<const Index> places, Line* whole, Line* out) {
    auto sum = hn::Zero(LineLanes());
    for (std::size_t i = 0; i < places.size(); ++i) {
        for (std::size_t lane = 0; lane < line_floats; lane += piece_lanes) {
            const auto piece = piece_of(whole[places[i]], lane);
            set_piece(whole[places[i]], lane, hn::Zero(LineLanes()));
            set_piece(out[i], lane, piece);
            sum = hn::Add(sum, piece);
        }
    }
    return sum_of(sum);
}

std::size_t keep_heavy_lines(std::span<Index> places, Line* lines, float least) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < places.size(); ++i) {
        const bool is_heavy = lanes_above(lines[i], least) != 0;
        places[kept] = places[i];
        for (std::size_t lane = 0; lane < line_floats; lane += piece_lanes)
            set_piece(lines[kept], lane, piece_of(lines[i], lane));
        kept += is_heavy ? 1 : 0;
    }
    return kept;
}

void mix_below(std::span<const Index> places, Index first, std::span<const Line* const> weights,
               std::span<const Line* const> values, float margin, Line* out) {
    const LineLanes d;
    for (const Index place : places) {
        for (std::size_t lane = 0; lane < line_floats; lane += piece_lanes) {
            auto sum = hn::Zero(d);
            auto size = hn::Zero(d);
            for (std::size_t k = 0; k < weights.size(); ++k) {
                const auto weight = piece_of(weights[k][place - first], lane);
                const auto value = piece_of(values[k][place - first], lane);
                sum = hn::MulAdd(weight, value, sum);
                size = hn::MulAdd(weight, hn::Abs(value), size);
            }
            set_piece(out[place], lane, hn::NegMulAdd(hn::Set(d, margin), size, sum));
        }
    }
}

/// Four sums at a time hide how long each addition takes.
HWY_INLINE Piece group_times(PanelView matrix, Index group, std::size_t lane, const Line* in, Piece offset) {
    const LineLanes d;
    const auto* by_state = reinterpret_cast<const float*>(in);
    const auto plus_term = [&](Index k, Piece sum) HWY_ATTR {
        return hn::MulAdd(piece_of(matrix.entries[k], lane), hn::Set(d, by_state[matrix.columns[k]]), sum);
    };
    auto first = offset;
    auto second = hn::Zero(d);
    auto third = hn::Zero(d);
    auto fourth = hn::Zero(d);
    Index k = matrix.starts[group];
    const Index end = matrix.starts[group + 1];
    for (; k + 4 <= end; k += 4) {
        first = plus_term(k, first);
        second = plus_term(k + 1, second);
        third = plus_term(k + 2, third);
        fourth = plus_term(k + 3, fourth);
    }
    for (; k < end; ++k) first = plus_term(k, first);
    const auto sum = hn::Add(hn::Add(first, second), hn::Add(third, fourth));
    return hn::IfThenElseZero(hn::Gt(hn::Abs(sum), hn::Set(d, least_result)), sum);
}

void multiply_groups(PanelView matrix, std::span<const Index> groups, const Line* in, Line* out) {
    for (std::size_t i = 0; i < groups.size(); ++i) {
        for (std::size_t lane = 0; lane < line_floats; lane += piece_lanes)
            set_piece(out[i], lane, group_times(matrix, groups[i], lane, in, hn::Zero(LineLanes())));
    }
}

void update_groups(PanelView matrix, std::span<const Index> groups, const Line* in, const Line* offsets,
                   Line* out) {
    for (const Index group : groups) {
        for (std::size_t lane = 0; lane < line_floats; lane += piece_lanes)
            set_piece(out[group], lane, group_times(matrix, group, lane, in, piece_of(offsets[group], lane)));
    }
}

HWY_INLINE float largest_of(const Line* lines, std::size_t count) {
    auto largest = hn::Set(LineLanes(), lowest_score);
    for (std::size_t i = 0; i < count; ++i) {
        for (std::size_t lane = 0; lane < line_floats; lane += piece_lanes)
            largest = hn::Max(largest, piece_of(lines[i], lane));
    }
    return hn::GetLane(hn::MaxOfLanes(LineLanes(), largest));
}

/// Returns where it was, and leaves the lowest score there.
HWY_INLINE Index take_largest(Line* lines, std::size_t count) {
    const auto largest = hn::Set(LineLanes(), largest_of(lines, count));
    for (std::size_t i = 0; i < count; ++i) {
        for (std::size_t lane = 0; lane < line_floats; lane += piece_lanes) {
            const auto piece = piece_of(lines[i], lane);
            const auto is_largest = hn::Eq(piece, largest);
            if (hn::AllFalse(LineLanes(), is_largest)) continue;
            set_piece(lines[i], lane, hn::IfThenElse(is_largest, hn::Set(LineLanes(), lowest_score), piece));
            return static_cast<Index>(i * line_floats + lane) +
                   static_cast<Index>(hn::FindFirstTrue(LineLanes(), is_largest));
        }
    }
    return 0;
}

/// The query's products with the vectors of two shelves, which may be the same, into four lines.
HWY_INLINE void score_shelves(const Line* one, const Line* other, const ShelfScratch& query,
                              std::size_t count, Line* out) {
    const LineLanes d;
    for (std::size_t lane = 0; lane < line_floats; lane += piece_lanes) {
        auto first = hn::Zero(d);
        auto second = hn::Zero(d);
        auto third = hn::Zero(d);
        auto fourth = hn::Zero(d);
        for (std::size_t i = 0; i < count; ++i) {
            const auto weight = hn::Set(d, query.weights[i]);
            const std::size_t row = 2 * std::size_t{query.states[i]};
            first = hn::MulAdd(weight, piece_of(one[row], lane), first);
            second = hn::MulAdd(weight, piece_of(one[row + 1], lane), second);
            third = hn::MulAdd(weight, piece_of(other[row], lane), third);
            fourth = hn::MulAdd(weight, piece_of(other[row + 1], lane), fourth);
        }
        set_piece(out[2], lane, third);
        set_piece(out[3], lane, fourth);
        set_piece(out[0], lane, first);
        set_piece(out[1], lane, second);
    }
}

std::size_t search_shelves(ShelvesView shelves, PatchView query, float light_share, std::size_t searched,
                           ShelfScratch scratch, std::span<Index> slots) {
    const float light = light_share * largest_of(query.lines, query.places.size());
    std::size_t count = 0;
    for (std::size_t i = 0; i < query.places.size(); ++i) {
        for (std::uint32_t lanes = lanes_above(query.lines[i], light); lanes != 0; lanes &= lanes - 1) {
            const auto lane = static_cast<Index>(std::countr_zero(lanes));
            scratch.states[count] = (query.places[i] - query.first) * line_floats + lane;
            scratch.weights[count++] = query.lines[i].entries[lane];
        }
    }

    const std::size_t shelf_lines = std::size_t{shelves.line_count} * shelf_slots;
    std::array<Index, most_searched_shelves> chosen{};
    if (shelves.shelf_count <= searched) {
        searched = shelves.shelf_count;
        for (Index i = 0; i < searched; ++i) chosen[i] = i;
    } else {
        const std::size_t last = (shelves.shelf_count - 1) / shelf_slots;
        for (std::size_t i = 0; i <= last; i += 2) {
            score_shelves(shelves.summaries + i * shelf_lines,
                          shelves.summaries + std::min(i + 1, last) * shelf_lines, scratch, count,
                          scratch.scores + 2 * i);
        }
        for (Index empty = shelves.shelf_count; empty % line_floats != 0; ++empty)
            scratch.scores[empty / line_floats].entries[empty % line_floats] = lowest_score;
        for (std::size_t i = 0; i < searched; ++i)
            chosen[i] = take_largest(scratch.scores, lines_for(shelves.shelf_count));
    }

    Line* scores = scratch.scores;
    for (std::size_t i = 0; i < searched; i += 2) {
        score_shelves(shelves.shelves + chosen[i] * shelf_lines,
                      shelves.shelves + chosen[std::min(i + 1, searched - 1)] * shelf_lines, scratch, count,
                      scores + 2 * i);
    }
    for (Index& slot : slots) {
        const Index found = take_largest(scores, 2 * searched);
        slot = chosen[found / shelf_slots] * shelf_slots + found % shelf_slots;
    }
    return count;
}

}  // namespace boundscope::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boundscope::simd {

HWY_EXPORT(dot);
HWY_EXPORT(overlap);
HWY_EXPORT(multiply);
HWY_EXPORT(pour);
HWY_EXPORT(drain);
HWY_EXPORT(keep_heavy_lines);
HWY_EXPORT(mix_below);
HWY_EXPORT(multiply_groups);
HWY_EXPORT(update_groups);
HWY_EXPORT(search_shelves);

float dot(PatchView patch, const Line* whole) {
    return HWY_DYNAMIC_DISPATCH(dot)(patch, whole);
}

float overlap(PatchView one, float scale, PatchView other, float other_scale) {
    return HWY_DYNAMIC_DISPATCH(overlap)(one, scale, other, other_scale);
}

float multiply(PatchView patch, const Line* factors, Line* out) {
    return HWY_DYNAMIC_DISPATCH(multiply)(patch, factors, out);
}

float pour(PatchView patch, const Line* factors, float least, Line* whole) {
    return HWY_DYNAMIC_DISPATCH(pour)(patch, factors, least, whole);
}

float drain(std::span<const Index> places, Line* whole, Line* out) {
    return HWY_DYNAMIC_DISPATCH(drain)(places, whole, out);
}

std::size_t keep_heavy_lines(std::span<Index> places, Line* lines, float least) {
    return HWY_DYNAMIC_DISPATCH(keep_heavy_lines)(places, lines, least);
}

void mix_below(std::span<const Index> places, Index first, std::span<const Line* const> weights,
               std::span<const Line* const> values, float margin, Line* out) {
    HWY_DYNAMIC_DISPATCH(mix_below)(places, first, weights, values, margin, out);
}

void multiply_groups(PanelView matrix, std::span<const Index> groups, const Line* in, Line* out) {
    HWY_DYNAMIC_DISPATCH(multiply_groups)(matrix, groups, in, out);
}

void update_groups(PanelView matrix, std::span<const Index> groups, const Line* in, const Line* offsets,
                   Line* out) {
    HWY_DYNAMIC_DISPATCH(update_groups)(matrix, groups, in, offsets, out);
}

std::size_t search_shelves(ShelvesView shelves, PatchView query, float light_share, std::size_t searched,
                           ShelfScratch scratch, std::span<Index> slots) {
    return HWY_DYNAMIC_DISPATCH(search_shelves)(shelves, query, light_share, searched, scratch, slots);
}

}  // namespace boundscope::simd
#endif
