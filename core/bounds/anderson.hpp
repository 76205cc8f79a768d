#pragma once

#include <memory>
#include <span>

namespace boundscope {

/// Anderson mixing: proposes the combination of recent iterates whose residuals cancel best.
/// A residual that is the same everywhere costs the certificate nothing, so it is ignored.
class AndersonMixer {
public:
    /// How many tables of the iterate's size it keeps.
    static constexpr std::size_t table_count = 12;

    explicit AndersonMixer(std::size_t size);
    ~AndersonMixer();

    /// Replaces `iterate` by the next one, given its image under the operator.
    void advance(std::span<double> iterate, std::span<const double> image);
    void forget();

private:
    struct History;
    std::unique_ptr<History> history_;
};

}  // namespace boundscope
