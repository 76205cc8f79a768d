#include "core/formats/policy/steps.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/formats/policy/dense_vectors.hpp"
#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

constexpr std::string_view steps_signature = "boundscope-policy";

/// Line breaks mean nothing, so each list is preceded by its length.
class StepsReader {
public:
    StepsReader(ReadContext& context, const Pomdp& model)
        : context_(context),
          model_(model),
          numbers_(context, model, model.state_count()),
          text_(context.text()) {}

    PolicyPtr read() {
        if (count_after(steps_signature) != 1) fail("a newer version of Boundscope wrote this policy");
        if (const std::uint64_t states = count_after("states"); states != model_.state_count())
            refuse_misfit(context_, offset(),
                          fmt::format("the policy is for {}, but the model has {}", counted(states, "state"),
                                      model_.state_count()));
        const std::uint64_t horizon = count_after("horizon");
        if (horizon > Objective::most_steps) fail("the horizon is too long");

        std::string_view ahead = text_;
        const bool has_guarantee = take_word(ahead) != "guarantee";
        if (!has_guarantee) {
            expect("guarantee");
            expect("none");
        }

        std::vector<Policy> layers;
        for (std::uint64_t steps = std::min<std::uint64_t>(horizon, 1); steps <= horizon; ++steps)
            layers.push_back(read_layer(steps));
        expect("end");
        if (word_ = take_word(text_); !word_.empty())
            fail(fmt::format("{} follows the end of the policy", in_quotes(word_)));
        Policy policy = horizon == 0 ? std::move(layers[0]) : Policy::by_steps(std::move(layers));
        return std::make_shared<const Policy>(has_guarantee ? std::move(policy) : policy.without_guarantee());
    }

private:
    std::size_t offset() const { return word_.empty() ? context_.text().size() : context_.offset_of(word_); }
    [[noreturn]] void fail(std::string message) const { context_.fatal(offset(), std::move(message)); }

    std::string_view next() {
        if (word_ = take_word(text_); word_.empty()) fail("the policy is cut short");
        return word_;
    }
    void expect(std::string_view keyword) {
        if (next() != keyword) fail(fmt::format("expected '{}', but found {}", keyword, in_quotes(word_)));
    }
    std::uint64_t count_after(std::string_view keyword) {
        expect(keyword);
        const std::optional<std::uint64_t> count = parse_count(next());
        if (!count) fail(fmt::format("'{}' needs a whole number, but found {}", keyword, in_quotes(word_)));
        return *count;
    }
    double number() {
        next();
        return numbers_.number(word_, offset());
    }
    Index index_below(Index limit, std::string_view noun) {
        next();
        return numbers_.index_below(word_, limit, noun, offset());
    }

    Policy read_layer(std::uint64_t steps) {
        if (count_after("steps") != steps)
            fail(fmt::format("expected the vectors for {} to go", counted(steps, "step")));
        expect("floor");
        const double floor = number();
        std::vector<VectorGroup> groups;
        for (std::uint64_t left = count_after("groups"); left > 0; --left) groups.push_back(read_group());
        if (groups.empty()) fail("a step has no vectors");
        return {model_.state_count(), floor, std::move(groups)};
    }

    VectorGroup read_group() {
        VectorGroup group;
        for (std::uint64_t left = count_after("group"); left > 0; --left) {
            const Index state = index_below(model_.state_count(), "state");
            if (!group.states.empty() && state <= group.states.back()) fail("a group's states must ascend");
            group.states.push_back(state);
        }
        for (std::uint64_t left = count_after("vectors"); left > 0; --left) {
            const Index action = index_below(model_.action_count(), "action");
            std::vector<double> values(group.states.size());
            std::ranges::generate(values, [&] { return number(); });
            group.vectors.push_back({action, std::make_shared<const std::vector<double>>(std::move(values))});
        }
        if (group.states.empty() || group.vectors.empty()) fail("a group needs a state and a vector");
        return group;
    }

    ReadContext& context_;
    const Pomdp& model_;
    DenseVectorReader numbers_;
    std::string_view text_;
    std::string_view word_;
};

void write_layer(const Policy& layer, Index steps, std::ostream& out) {
    const auto has_vectors = [](const VectorGroup& group) { return !group.vectors.empty(); };
    out << fmt::format("\nsteps {} floor {} groups {}\n", steps, layer.floor(),
                       std::ranges::count_if(layer.groups(), has_vectors));
    for (const VectorGroup& group : layer.groups()) {
        if (!has_vectors(group)) continue;
        out << fmt::format("group {}  {}\nvectors {}\n", group.states.size(), fmt::join(group.states, " "),
                           group.vectors.size());
        for (const AlphaVector& vector : group.vectors)
            out << fmt::format("{}  {}\n", vector.action, fmt::join(*vector.values, " "));
    }
}

}  // namespace

bool looks_like_steps_policy(std::string_view text) {
    return take_word(text) == steps_signature;
}

PolicyPtr read_steps_policy(ReadContext& context, const Pomdp& model) {
    return StepsReader(context, model).read();
}

void write_steps_policy(const Policy& policy, const Pomdp& model, std::string_view /*model_name*/,
                        std::ostream& out) {
    const Index horizon = policy.horizon().value_or(0);
    out << fmt::format("{} 1\nstates {}\nhorizon {}\n", steps_signature, model.state_count(), horizon);
    if (!policy.has_guarantee()) out << "guarantee none\n";
    for (Index steps = std::min(horizon, 1U); steps <= horizon; ++steps)
        write_layer(policy.at_steps(steps), steps, out);
    out << "end\n";
}

}  // namespace boundscope
