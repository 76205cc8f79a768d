#pragma once

#include <set>

#include "core/formats/prism/choice_model.hpp"
#include "core/formats/prism/property.hpp"
#include "core/formats/prism/scope.hpp"

namespace boundscope::prism {

/// What follows `//@ keyword` on each line that begins so.
std::vector<std::string_view> annotations(std::string_view text, std::string_view keyword);

/// Adds those that are open, with the defaults of the text's comments, and those that are plain numbers.
void offer_constants(std::string_view text, std::span<const ConstantSyntax> constants,
                     OfferedChoices& offered);

/// What a reader of PRISM or DRN needs besides the model: the user's choices, the property that they come to,
/// and the place of a fault in any of those texts.
class Inquiry {
public:
    explicit Inquiry(ReadContext& context);

    void report(Severity severity, const Fault& fault);
    /// Runs `read`, and ends the reading at its fault.
    ModelPtr guarded(const std::function<ModelPtr()>& read);

    /// Fills in the properties that there are to choose. Unnamed reward structures have empty names.
    void offer(const Scope& scope, const std::vector<std::string_view>& labels,
               std::vector<std::string_view> reward_names);
    /// Gives the scope what the properties file declares, and the constants that were chosen. Ends the
    /// reading where one of `constants` is left without a value.
    void define_constants(Scope& scope, std::span<const ConstantSyntax> constants);
    /// Settles on a property, or on none. Throws Fault.
    void choose(Scope& scope);

    /// The position of the reward structure that counts, if any does.
    std::optional<std::size_t> rewards() const { return rewards_; }
    /// Takes each state in turn.
    void classify(const Expressions& expressions, Index state, Valuation values);
    ModelPtr finish(ChoiceModel model);

private:
    PropertySyntax parsed(std::string_view text, const Scope& scope) const;
    std::string_view text_of_choice(std::string_view choice) const;
    void compile(std::string_view text, Scope& scope);
    std::size_t position_of(const Token& rewards, std::string_view place) const;
    void require_constants(std::span<const ConstantSyntax> constants,
                           const std::map<std::string_view, std::string_view>& values);

    ReadContext& context_;
    const ModelChoices& choices_;
    PropertiesFile file_;
    /// What is asked where nothing is chosen.
    std::string_view usual_;
    std::vector<std::string_view> reward_names_;
    std::set<std::pair<const char*, std::string>> reported_;

    std::optional<std::size_t> rewards_;
    std::optional<Goal> goal_;
    Expression target_ = 0;
    std::optional<Expression> through_;
};

}  // namespace boundscope::prism
