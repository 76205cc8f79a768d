#pragma once

#include <array>

#include "core/formats/cassandra/preamble.hpp"
#include "core/support/hash_index.hpp"

namespace boundscope::cassandra {

/// The R lines of a file, looked up by which of their fields are wildcards.
class RewardRules {
public:
    /// Action, state, next state and observation; any may be any_index.
    using Key = std::array<Index, 4>;

    void add(const Key& key, double value);

    /// Entry state x |A| + action: the expectation over next states and observations, as the file means it.
    std::vector<double> expectations(ReadContext& context, const PomdpParts& parts) const;

private:
    struct Rule {
        Key key;
        double value;
        std::size_t order;
    };

    std::optional<Index> find(const Key& key) const;
    /// The last rule that matches, of `best` and those whose most specific field is `depth`.
    const Rule* last_match(const Key& key, std::size_t depth, const Rule* best) const;
    double expectation(const PomdpParts& parts, Index action, Index state) const;

    std::vector<Rule> rules_;
    HashIndex index_;
    /// Bit masks of the given fields. Those that end at the state, the next state and the observation are
    /// apart.
    std::array<std::vector<unsigned>, 3> patterns_;
    std::array<std::size_t, 3> last_orders_{};
    std::size_t count_ = 0;
};

}  // namespace boundscope::cassandra
