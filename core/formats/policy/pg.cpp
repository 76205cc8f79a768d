#include "core/formats/policy/pg.hpp"

#include <fmt/format.h>

#include "core/formats/policy/dense_vectors.hpp"
#include "core/formats/text/words.hpp"
#include "core/policy/choice.hpp"
#include "core/policy/controller_reach.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

bool marks_no_link(std::string_view word) {
    return word == "X" || word == "-";
}

class PgReader {
public:
    PgReader(ReadContext& context, const Pomdp& model) : context_(context), model_(model) {}

    PolicyPtr read() {
        std::vector<std::string_view> lines;
        std::string_view text = context_.text();
        for (std::string_view line = take_line(text); !line.empty(); line = take_line(text))
            lines.push_back(line);
        if (lines.empty()) context_.fatal(0, "the policy graph has no nodes");
        nodes_.assign(lines.size(), {no_index, nullptr});
        for (const std::string_view line : lines) read_node(split_words(line), context_.offset_of(line));
        return std::make_shared<const Policy>(
            Policy::bare_controller(model_.state_count(), std::move(nodes_), {}));
    }

private:
    Index node_number(std::string_view word) const {
        const std::optional<std::uint64_t> number = parse_count(word);
        if (number && *number < nodes_.size()) return static_cast<Index>(*number);
        context_.fatal(context_.offset_of(word),
                       fmt::format("expected a node of the policy graph, from 0 to {}, but found {}",
                                   nodes_.size() - 1, in_quotes(word)));
    }

    void read_node(const std::vector<std::string_view>& words, std::size_t offset) {
        const Index observations = own_observation_count(model_);
        if (words.size() != std::size_t{observations} + 2) {
            refuse_misfit(
                context_, offset,
                fmt::format("this line of a policy graph has {}, but needs a node, an action and one "
                            "for each of the model's {}",
                            counted(words.size(), "field"), counted(observations, "observation")));
        }
        AlphaVector& node = nodes_[node_number(words[0])];
        if (node.action != no_index) context_.fatal(offset, fmt::format("node {} is given twice", words[0]));
        node.action =
            DenseVectorReader(context_, model_, 0)
                .index_below(words[1], model_.action_count(), "action", context_.offset_of(words[1]));
        for (Index observation = 0; observation < observations; ++observation) {
            const std::string_view word = words[std::size_t{observation} + 2];
            if (!marks_no_link(word)) node.successors.push_back({observation, node_number(word)});
        }
    }

    ReadContext& context_;
    const Pomdp& model_;
    std::vector<AlphaVector> nodes_;
};

}  // namespace

bool looks_like_pg(std::string_view text) {
    const std::vector<std::string_view> words = split_words(take_line(text));
    return words.size() >= 3 && std::ranges::all_of(words, [](std::string_view word) {
               return parse_count(word) || marks_no_link(word);
           });
}

PolicyPtr read_pg(ReadContext& context, const Pomdp& model) {
    return PgReader(context, model).read();
}

void write_pg(const Policy& policy, const Pomdp& model, std::string_view /*model_name*/, std::ostream& out) {
    const std::vector<NodeAction> actions = node_actions(model, policy);
    const Index start = policy.start_node(0);
    const auto swapped = [start](Index node) { return node == start ? 0 : node == 0 ? start : node; };
    for (Index number = 0; number < actions.size(); ++number) {
        std::string line = fmt::format("{} {} ", number, actions[swapped(number)].action);
        const std::vector<PolicyLink>& links = policy.vector(swapped(number)).successors;
        auto link = links.begin();
        for (Index observation = 0; observation < own_observation_count(model); ++observation) {
            const bool is_linked = link != links.end() && link->observation == observation;
            line += ' ';
            line += is_linked ? std::to_string(swapped(link++->node)) : "X";
        }
        out << line << '\n';
    }
}

std::vector<std::string> pg_losses(const Policy& policy, const Pomdp& model) {
    std::vector<std::string> losses;
    const auto is_elsewhere = [&](Index node) { return node != policy.start_node(0); };
    if (std::ranges::any_of(policy.starts(), is_elsewhere)) {
        losses.emplace_back(
            "only the first start belief's node comes first; a reader must find the best node "
            "for each of the others, or use .json");
    }
    const auto has_substitutes = [](const NodeAction& action) { return !action.substitutes.empty(); };
    if (std::ranges::any_of(node_actions(model, policy), has_substitutes)) {
        losses.emplace_back(
            "some nodes are also entered where their action is not offered, and then take the "
            "first that is; only .json lists those cases");
    }
    return losses;
}

}  // namespace boundscope
