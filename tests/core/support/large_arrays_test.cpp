#include <numeric>

#include "core/support/aligned_vector.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class LargeArraysTest : public QObject {
    Q_OBJECT

private slots:
    /// Sizes on both sides of where huge pages begin, and none a multiple of a page.
    void an_array_keeps_its_items_and_alignment_as_it_grows() {
        AlignedVector<std::uint32_t> numbers;
        for (const std::uint32_t count : {3U, 1'000'001U, 1'100'001U, 3'000'001U, 5U}) {
            const auto kept = std::min(static_cast<std::uint32_t>(numbers.size()), count);
            numbers.resize(count);
            numbers.shrink_to_fit();
            std::iota(numbers.begin() + kept, numbers.end(), kept);
            QCOMPARE(reinterpret_cast<std::uintptr_t>(numbers.data()) % 64, 0U);
            QCOMPARE(std::accumulate(numbers.begin(), numbers.end(), std::uint64_t{0}),
                     std::uint64_t{count} * (count - 1) / 2);
        }
    }
};

BOUNDSCOPE_TEST(LargeArraysTest);

}  // namespace boundscope::test

#include "large_arrays_test.moc"
