#include "core/formats/prism/state_store.hpp"

#include <algorithm>
#include <bit>

namespace boundscope::prism {

Index WordTable::number_of(std::span<const std::uint32_t> words) {
    const std::uint64_t hash = hash_words(words);
    const auto matches = [&](Index number) { return std::ranges::equal((*this)[number], words); };
    if (const std::optional<Index> found = index_.find(hash, matches)) return *found;
    words_.insert(words_.end(), words.begin(), words.end());
    index_.insert(hash, count_);
    return count_++;
}

StatePacking::StatePacking(const std::vector<Variable>& variables) {
    unsigned used = 0;
    for (const Variable& variable : variables) {
        const auto least = static_cast<std::uint32_t>(variable.least);
        const auto bits =
            static_cast<unsigned>(std::bit_width((static_cast<std::uint32_t>(variable.most) - least) | 1U));
        if (used + bits > 32) {
            ++width_;
            used = 0;
        }
        fields_.push_back({width_ - 1, used, ~std::uint32_t{0} >> (32 - bits), least});
        used += bits;
    }
}

void StatePacking::unpack(std::span<const std::uint32_t> words, std::span<std::int32_t> values) const {
    for (std::size_t i = 0; i < fields_.size(); ++i) {
        const Field& field = fields_[i];
        values[i] =
            static_cast<std::int32_t>(((words[field.word] >> field.shift) & field.mask) + field.least);
    }
}

}  // namespace boundscope::prism
