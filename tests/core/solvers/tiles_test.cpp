#include <hwy/targets.h>

#include "core/solvers/search_tiles.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class TilesTest : public QObject {
    Q_OBJECT

    /// Whole numbers, whose sums floats hold exactly.
    static void compare_with_plain_sums(std::uint64_t seed) {
        std::mt19937_64 random(seed);
        const auto states = static_cast<Index>(1 + random() % 9);
        const auto small = [&] { return static_cast<float>(random() % 21) - 10.0F; };
        AlignedVector<float> tile(states * simd::tile_lanes);
        std::array<float, simd::tile_lanes> offsets{};
        std::ranges::generate(tile, small);
        std::ranges::generate(offsets, small);
        QueryBuffer query;
        for (Index state = 0; state < states; ++state) query.push_back(state, small());
        const std::uint64_t eligible = random() >> (random() % 64) << (random() % 64);

        std::array<float, simd::tile_lanes> sums{};
        const std::uint64_t above =
            simd::sums_above(tile.data(), query.query(), offsets.data(), eligible, 0.5F, sums.data());
        std::uint64_t expected = 0;
        for_each_lane(eligible, [&](std::size_t lane) {
            float sum = offsets[lane];
            for (Index state = 0; state < states; ++state)
                sum += query.weights[state] * tile[state * simd::tile_lanes + lane];
            if (sum > 0.5F) expected |= std::uint64_t{1} << lane;
            QCOMPARE(sums[lane], sum);
        });
        QCOMPARE(above, expected);
    }

private slots:
    void any_lanes_are_summed_on_every_instruction_set() {
        for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
            hwy::SetSupportedTargetsForTest(target);
            for (std::uint64_t seed = 0; seed < 300; ++seed) compare_with_plain_sums(seed);
        }
        hwy::SetSupportedTargetsForTest(0);
    }
};

BOUNDSCOPE_TEST(TilesTest);

}  // namespace boundscope::test

#include "tiles_test.moc"
