#include "core/formats/pomdpx/written_variables.hpp"

#include "core/formats/portable_names.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope::pomdpx {
namespace {

/// POMDPX shows a fully observed variable at every step.
bool observations_show_visible(const Pomdp& model) {
    const Index visible_count = model.parts().visible_count;
    if (model.observation_count() % visible_count != 0) return false;
    const Index signal_count = model.observation_count() / visible_count;
    const Index hidden_count = model.state_count() / visible_count;
    for (std::size_t row = 0; row < model.parts().emissions.row_count(); ++row) {
        for (const Index observation : model.parts().emissions[row].indices) {
            if (observation / signal_count != row % model.state_count() / hidden_count) return false;
        }
    }
    return true;
}

struct NameFactors {
    Names heads;
    Names tails;
};

bool can_be_value(const std::string& name) {
    return !name.empty() && name != "*" && name != "-";
}

/// The two lists whose pairs give `names`, when the first name is cut at `cut`.
std::optional<NameFactors> factors_at(const Names& names, Index head_count, std::size_t cut) {
    const Index tail_count = names.size() / head_count;
    const std::string first_ending = names[0].substr(cut);
    std::vector<std::string> heads;
    std::vector<std::string> tails;
    for (Index i = 0; i < names.size(); ++i) {
        const std::string name = names[i];
        if (i < tail_count) tails.push_back(name.substr(std::min(cut + 1, name.size())));
        if (i % tail_count == 0)
            heads.push_back(name.substr(0, name.size() - std::min(name.size(), first_ending.size())));
        const std::string& tail = tails[i % tail_count];
        if (name != heads.back() + '_' + tail || !can_be_value(heads.back()) || !can_be_value(tail))
            return std::nullopt;
    }
    return NameFactors{Names(std::move(heads)), Names(std::move(tails))};
}

/// Undoes the reader's joining of names with '_'. With `heads`, only in the way that gives those.
std::optional<NameFactors> factors_of(const Names& names, Index head_count, const Names* heads = nullptr) {
    const auto if_wanted = [heads](std::optional<NameFactors> factors) {
        return factors && (heads == nullptr || factors->heads == *heads) ? factors : std::nullopt;
    };
    if (!names.has_labels()) return std::nullopt;
    if (names.size() == head_count) {
        if (auto factors = if_wanted(NameFactors{names, Names(1)})) return factors;
    }
    const std::string first = names[0];
    for (std::size_t cut = first.find('_'); cut != std::string::npos; cut = first.find('_', cut + 1)) {
        if (auto factors = if_wanted(factors_at(names, head_count, cut))) return factors;
    }
    return std::nullopt;
}

}  // namespace

WrittenVariables::WrittenVariables(const Pomdp& model) {
    PortableNames names(model, xml_spelling);
    hidden = names.states;
    signals = names.observations;
    actions = names.actions;
    losses = std::move(names.losses);
    const Index count = model.parts().visible_count;
    if (count == 1) return;
    if (!observations_show_visible(model)) {
        if (model.start().size() > 1)
            throw FileError("POMDPX cannot hold a variable that is seen at the start but not afterwards");
        losses.emplace_back(
            "The observations do not show the visible blocks, so no variable is fully observed.");
        return;
    }
    const std::optional<NameFactors> states = factors_of(names.states, count);
    visible = states ? states->heads : Names(count);
    hidden = states ? states->tails : Names(model.state_count() / count);
    const std::optional<NameFactors> observations = factors_of(names.observations, count, &visible);
    signals = observations ? observations->tails : Names(model.observation_count() / count);
    if (!states && names.states.has_labels())
        losses.emplace_back("States are numbered, and lose their names.");
    if (!observations && names.observations.has_labels())
        losses.emplace_back("Observations are numbered, and lose their names.");
}

}  // namespace boundscope::pomdpx
