#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "core/formats/model_file.hpp"
#include "core/formats/policy/policy_file.hpp"
#include "core/formats/text/decode.hpp"
#include "core/formats/text/words.hpp"
#include "core/formats/text/xml.hpp"
#include "core/support/atomic_file.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

constexpr std::string_view misfit_advice = "Was the policy computed for another model?";

class PolicyReader {
public:
    PolicyReader(ReadContext& context, const Pomdp& model)
        : context_(context), model_(model), length_(model.state_count()) {}

    PolicyPtr read() {
        if (format_of_text(context_.text()) == ModelFormat::Pomdpx) {
            read_xml();
        } else {
            read_alpha();
        }
        context_.end_if_errors();
        if (groups_.empty()) context_.fatal(0, "the policy has no vectors");
        for (const StartBelief& start : model_.start()) {
            if (!groups_.contains(start.belief.indices[0] / length_))
                context_.fatal(0, "the policy has no vector for the start", std::string(misfit_advice));
        }
        std::vector<VectorGroup> groups;
        for (auto& [visible, vectors] : groups_) {
            VectorGroup& group =
                groups.emplace_back(VectorGroup{std::vector<Index>(length_), std::move(vectors)});
            std::iota(group.states.begin(), group.states.end(), visible * length_);
        }
        return std::make_shared<const Policy>(model_.state_count(), lowest_, std::move(groups));
    }

private:
    Index index_below(std::string_view word, Index limit, std::string_view noun, std::size_t offset) const {
        const std::optional<std::uint64_t> index = parse_count(word);
        if (!index)
            context_.fatal(offset, fmt::format("expected the number of {} {}, but found {}",
                                               noun[0] == 'a' ? "an" : "a", noun, in_quotes(word)));
        if (*index >= limit) {
            context_.fatal(offset,
                           fmt::format("the policy uses {} {}, but the model has only {}", noun, *index,
                                       counted(limit, noun)),
                           std::string(misfit_advice));
        }
        return static_cast<Index>(*index);
    }

    double number(std::string_view word, std::size_t offset) const {
        const std::optional<double> value = context_.finite_number(word, offset);
        if (!value) throw ReadingEnded();
        return *value;
    }

    std::vector<double> dense_values(std::string_view text, std::size_t offset) const {
        std::vector<double> values;
        for (std::string_view word = take_word(text); !word.empty(); word = take_word(text))
            values.push_back(number(word, offset));
        if (values.size() == length_) return values;
        context_.fatal(offset,
                       fmt::format("this vector has {}, but the model needs {}, one per state",
                                   counted(values.size(), "value"), length_),
                       std::string(misfit_advice));
    }

    void add(Index visible, Index action, std::vector<double> values) {
        lowest_ = std::min(lowest_, std::ranges::min(values));
        groups_[visible].push_back({action, std::make_shared<const std::vector<double>>(std::move(values))});
    }

    void read_alpha() {
        std::string_view text = context_.text();
        for (std::string_view word = take_word(text); !word.empty(); word = take_word(text)) {
            const Index action = index_below(word, model_.action_count(), "action", context_.offset_of(word));
            std::string_view after = text;
            const std::string_view rest =
                text.substr(static_cast<std::size_t>(take_word(after).data() - text.data()));
            const std::string_view line = rest.substr(0, rest.find('\n'));
            add(0, action, dense_values(line, context_.offset_of(line)));
            text = rest.substr(line.size());
        }
    }

    void read_xml() {
        XmlDocument xml(context_, "Policy");
        xml.children(xml.root(), {"AlphaVector"});
        const pugi::xml_node list = xml.only_child(xml.root(), "AlphaVector");
        const std::size_t offset = XmlDocument::offset_of(list);
        const std::uint64_t length = parse_count(xml.attribute(list, "vectorLength")).value_or(0);
        const std::uint64_t visible_count =
            parse_count(list.attribute("numObsValue").as_string("1")).value_or(0);
        if ((visible_count != 1 && visible_count != model_.parts().visible_count) ||
            length != model_.state_count() / visible_count) {
            context_.fatal(offset,
                           fmt::format("the policy is for {} x {} states, but the model has {}",
                                       visible_count, length, model_.state_count()),
                           std::string(misfit_advice));
        }
        length_ = static_cast<Index>(length);
        const std::vector<pugi::xml_node> vectors = xml.children(list, {"Vector", "SparseVector"});
        if (parse_count(list.attribute("numVectors").value()).value_or(vectors.size()) != vectors.size()) {
            context_.error(offset, fmt::format("numVectors does not match the {} here",
                                               counted(vectors.size(), "vector")));
        }
        for (const pugi::xml_node vector : vectors) {
            const std::size_t place = XmlDocument::offset_of(vector);
            const bool is_sparse = std::string_view(vector.name()) == "SparseVector";
            add(index_below(vector.attribute("obsValue").as_string("0"), static_cast<Index>(visible_count),
                            "fully observed value", place),
                index_below(xml.attribute(vector, "action"), model_.action_count(), "action", place),
                is_sparse ? sparse_values(xml, vector) : dense_values(xml.text_of(vector), place));
        }
    }

    std::vector<double> sparse_values(XmlDocument& xml, pugi::xml_node vector) const {
        std::vector<double> values(length_, 0.0);
        for (const pugi::xml_node entry : xml.children(vector, {"Entry"})) {
            const std::vector<std::string_view> words = split_words(xml.text_of(entry));
            const std::size_t offset = XmlDocument::offset_of(entry);
            if (words.size() != 2) context_.fatal(offset, "an <Entry> needs a state's number and a value");
            values[index_below(words[0], length_, "state", offset)] = number(words[1], offset);
        }
        return values;
    }

    ReadContext& context_;
    const Pomdp& model_;
    Index length_;
    std::map<Index, std::vector<AlphaVector>> groups_;
    double lowest_ = 0.0;
};

}  // namespace

PolicyLoadResult read_policy(std::string_view text, const Pomdp& model) {
    ReadContext context(text, {});
    try {
        PolicyPtr policy = PolicyReader(context, model).read();
        return {std::move(policy), context.diagnostics()};
    } catch (const ReadingEnded&) {
        return {nullptr, context.diagnostics()};
    }
}

PolicyLoadResult load_policy(const std::filesystem::path& path, const Pomdp& model) {
    try {
        return read_policy(read_text_file(path), model);
    } catch (const FileError& error) {
        return {nullptr, {{Severity::Error, 0, 0, error.what(), {}}}};
    }
}

}  // namespace boundscope
