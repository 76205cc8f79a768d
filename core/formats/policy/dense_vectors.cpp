#include "core/formats/policy/dense_vectors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {

void refuse_misfit(ReadContext& context, std::size_t offset, std::string message) {
    context.fatal(offset, std::move(message), "Was the policy computed for another model?",
                  DiagnosticKind::Misfit);
}

Index DenseVectorReader::index_below(std::string_view word, Index limit, std::string_view noun,
                                     std::size_t offset) const {
    const std::optional<std::uint64_t> index = parse_count(word);
    if (!index)
        context_.fatal(offset, fmt::format("expected the number of {} {}, but found {}",
                                           noun[0] == 'a' ? "an" : "a", noun, in_quotes(word)));
    if (*index >= limit) {
        refuse_misfit(context_, offset,
                      fmt::format("the policy uses {} {}, but the model has only {}", noun, *index,
                                  counted(limit, noun)));
    }
    return static_cast<Index>(*index);
}

double DenseVectorReader::number(std::string_view word, std::size_t offset) const {
    const std::optional<double> value = context_.finite_number(word, offset);
    if (!value) throw ReadingEnded();
    return *value;
}

std::vector<double> DenseVectorReader::values(std::string_view text, std::size_t offset) const {
    std::vector<double> values;
    for (std::string_view word = take_word(text); !word.empty(); word = take_word(text))
        values.push_back(number(word, offset));
    if (values.size() == length_) return values;
    refuse_misfit(context_, offset,
                  fmt::format("this vector has {}, but the model needs {}, one per state",
                              counted(values.size(), "value"), length_));
}

void DenseVectorReader::add(Index block, Index action, std::vector<double> values) {
    lowest_ = std::min(lowest_, std::ranges::min(values));
    blocks_[block].push_back({action, std::make_shared<const std::vector<double>>(std::move(values))});
}

PolicyPtr DenseVectorReader::finish(bool has_guarantee) {
    context_.end_if_errors();
    if (blocks_.empty()) context_.fatal(0, "the policy has no vectors");
    for (const StartBelief& start : model_.start()) {
        if (!blocks_.contains(start.belief.indices[0] / length_))
            refuse_misfit(context_, 0, "the policy has no vector for the start");
    }
    std::vector<VectorGroup> groups;
    for (auto& [block, vectors] : blocks_) {
        VectorGroup& group =
            groups.emplace_back(VectorGroup{std::vector<Index>(length_), std::move(vectors)});
        std::iota(group.states.begin(), group.states.end(), block * length_);
    }
    Policy policy(model_.state_count(), lowest_, std::move(groups));
    return std::make_shared<const Policy>(has_guarantee ? std::move(policy) : policy.without_guarantee());
}

void write_dense_values(const Policy& policy, const VectorGroup& group, const AlphaVector& vector,
                        Index first, Index length, std::string (*spell)(double), std::ostream& out) {
    // Most values of a large model are the floor, so it is kept short.
    const std::string floor =
        spell(parse_number(rounded_text(policy.floor(), 6, Rounding::Down)).value_or(policy.floor()));
    auto i = static_cast<std::size_t>(std::ranges::lower_bound(group.states, first) - group.states.begin());
    std::string line;
    for (Index state = first; state < first + length; ++state) {
        if (i < group.states.size() && group.states[i] == state) {
            line += spell((*vector.values)[i++]);
        } else {
            line += floor;
        }
        line += ' ';
    }
    out << line;
}

}  // namespace boundscope
