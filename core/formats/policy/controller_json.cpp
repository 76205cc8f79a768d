#include "core/formats/policy/controller_json.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>
#include <unordered_map>
#include <unordered_set>

#include "core/formats/policy/dense_vectors.hpp"
#include "core/formats/text/words.hpp"
#include "core/policy/choice.hpp"
#include "core/policy/controller_reach.hpp"

namespace boundscope {
namespace {

constexpr std::string_view controller_signature = "boundscope-controller";
constexpr std::uint64_t controller_version = 1;

using NumbersByName = std::unordered_map<std::string, Index>;

NumbersByName numbers_by_name(const Names& names, Index count) {
    NumbersByName numbers;
    for (Index i = 0; i < count; ++i) numbers.emplace(names[i], i);
    return numbers;
}

std::string json_quoted(std::string_view text) {
    return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::vector<std::string> quoted_names(const Names& names) {
    std::vector<std::string> quoted;
    for (Index i = 0; i < names.size(); ++i) quoted.push_back(json_quoted(names[i]));
    return quoted;
}

/// The parser would keep the last of them without a word. The text must be well formed.
void refuse_repeated_keys(ReadContext& context) {
    // The parser takes a null character for the end.
    const std::string_view text = context.text().substr(0, context.text().find('\0'));
    std::vector<std::unordered_set<std::string_view>> open_objects;
    std::string_view last_string;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text[i] == '{') open_objects.emplace_back();
        if (text[i] == '}') open_objects.pop_back();
        if (text[i] == ':' && !open_objects.back().insert(last_string).second)
            context.fatal(context.offset_of(last_string), in_quotes(last_string) + " is given twice");
        if (text[i] != '"') continue;
        const std::size_t first = ++i;
        while (text[i] != '"') i += text[i] == '\\' ? 2 : 1;
        last_string = text.substr(first, i - first);
    }
}

/// The parser keeps no places, so a fault is reported by its node.
class ControllerJsonReader {
public:
    ControllerJsonReader(ReadContext& context, const Pomdp& model)
        : context_(context),
          model_(model),
          actions_(numbers_by_name(model.actions(), model.action_count())),
          observations_(numbers_by_name(model.observations(), own_observation_count(model))) {}

    PolicyPtr read() {
        const nlohmann::json file = parsed();
        if (!file.contains("format") || file["format"] != controller_signature) {
            context_.fatal(0, "this JSON file is not a controller", "Write one with 'controller --output'.",
                           DiagnosticKind::Unreadable);
        }
        refuse_repeated_keys(context_);
        if (field(file, "version", Type::number_unsigned, "a whole number") != controller_version)
            fail("another version of Boundscope wrote it");
        const nlohmann::json& listed = field(file, "nodes", Type::array, "a list");
        node_count_ = listed.size();
        if (node_count_ == 0) fail("it has no nodes");
        std::vector<Index> starts;
        for (const nlohmann::json& start : field(file, "start", Type::array, "a list"))
            starts.push_back(node_number(start));
        if (!starts.empty() && starts.size() != model_.start().size()) {
            context_.note(
                0, fmt::format("the controller is for {}, and the model has {}; it starts at the best node",
                               counted(starts.size(), "start belief"), model_.start().size()));
            starts.clear();
        }
        std::vector<AlphaVector> nodes;
        for (const nlohmann::json& node : listed) {
            place_ = fmt::format("node {}", nodes.size());
            if (node.contains("node") && node["node"] != nodes.size())
                fail("its 'node' is not its place in the list");
            nodes.push_back(read_node(node));
        }
        return std::make_shared<const Policy>(
            Policy::bare_controller(model_.state_count(), std::move(nodes), std::move(starts)));
    }

private:
    using Type = nlohmann::json::value_t;

    [[noreturn]] void fail(std::string_view cause) const {
        context_.fatal(0, fmt::format("{}: {}", place_, cause));
    }

    nlohmann::json parsed() const {
        try {
            return nlohmann::json::parse(context_.text());
        } catch (const nlohmann::json::parse_error& error) {
            context_.fatal(std::min(error.byte - 1, context_.text().size()), "the JSON is not well formed");
        } catch (const nlohmann::json::exception&) {
            fail("a number is too large");
        }
    }

    const nlohmann::json& field(const nlohmann::json& object, const char* key, Type type,
                                std::string_view wording) const {
        if (!object.contains(key) || object[key].type() != type)
            fail(fmt::format("it needs '{}', as {}", key, wording));
        return object[key];
    }

    Index node_number(const nlohmann::json& number) const {
        if (!number.is_number_unsigned() || number.get<std::uint64_t>() >= node_count_)
            fail(fmt::format("it must lead to nodes from 0 to {}", node_count_ - 1));
        return number.get<Index>();
    }

    Index named(const NumbersByName& numbers, const std::string& name, std::string_view noun) const {
        if (const auto found = numbers.find(name); found != numbers.end()) return found->second;
        refuse_misfit(context_, 0, fmt::format("{}: the model has no {} {}", place_, noun, in_quotes(name)));
    }

    AlphaVector read_node(const nlohmann::json& json) const {
        const auto action = field(json, "action", Type::string, "a name").get<std::string>();
        AlphaVector node{named(actions_, action, "action"), nullptr};
        for (const auto& link : field(json, "next", Type::object, "an object").items())
            node.successors.push_back(
                {named(observations_, link.key(), "observation"), node_number(link.value())});
        std::ranges::sort(node.successors, {}, &PolicyLink::observation);
        return node;
    }

    ReadContext& context_;
    const Pomdp& model_;
    NumbersByName actions_;
    NumbersByName observations_;
    std::size_t node_count_ = 0;
    std::string place_ = "the controller";
};

}  // namespace

bool looks_like_controller_json(std::string_view text) {
    const auto take = [&text](char wanted) {
        while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
        const bool is_there = text.starts_with(wanted);
        text.remove_prefix(is_there ? 1 : 0);
        return is_there;
    };
    return take('{') && take('"');
}

PolicyPtr read_controller_json(ReadContext& context, const Pomdp& model) {
    return ControllerJsonReader(context, model).read();
}

void write_controller_json(const Policy& policy, const Pomdp& model, std::string_view model_name,
                           std::ostream& out) {
    const std::vector<std::string> actions = quoted_names(model.actions());
    const std::vector<std::string> observations = quoted_names(model.observations());
    out << fmt::format(
        "{{\n  \"format\": \"{}\",\n  \"version\": {},\n  \"model\": {},\n  \"start\": [{}],\n"
        "  \"nodes\": [",
        controller_signature, controller_version, json_quoted(model_name), fmt::join(policy.starts(), ", "));
    const std::vector<NodeAction> taken = node_actions(model, policy);
    for (std::size_t node = 0; node < taken.size(); ++node) {
        std::vector<std::string> next;
        for (const PolicyLink& link : policy.vector(node).successors) {
            if (link.observation < own_observation_count(model))
                next.push_back(fmt::format("{}: {}", observations[link.observation], link.node));
        }
        std::vector<std::string> instead;
        for (const NodeAction::Substitute& substitute : taken[node].substitutes)
            instead.push_back(observations[substitute.observation] + ": " + actions[substitute.action]);
        out << fmt::format(
            "{}\n    {{\"node\": {}, \"action\": {}, {}\"next\": {{{}}}}}", node == 0 ? "" : ",", node,
            actions[taken[node].action],
            instead.empty() ? "" : fmt::format("\"instead\": {{{}}}, ", fmt::join(instead, ", ")),
            fmt::join(next, ", "));
    }
    out << "\n  ]\n}\n";
}

}  // namespace boundscope
