#include "tests/support/checks.hpp"

#include "core/formats/text/decode.hpp"
#include "core/run/model_source.hpp"

namespace boundscope::test {
namespace {

ModelPtr required(const LoadResult& loaded) {
    if (!loaded.model) throw std::runtime_error(describe(loaded.diagnostics.front(), "model"));
    return loaded.model;
}

double distance_between_rows(SparseView first, SparseView second) {
    double largest = 0.0;
    for (const Index index : mix(first, second, 0.5).indices)
        largest = std::max(largest, std::abs(first.at(index) - second.at(index)));
    return largest;
}

}  // namespace

ModelPtr model_named(std::string_view name) {
    return name.find('.') == std::string_view::npos ? required(open_model(name))
                                                    : model_from(fixture_text(name));
}

ModelPtr model_from(std::string_view text) {
    return required(read_model(text));
}

std::string fixture_text(std::string_view name) {
    return read_text_file(source_path("tests/fixtures") / name);
}

RunResult run_bound(const ModelPtr& model, BoundKind bound, double precision) {
    return Run(model, {.bound = bound, .precision = precision}).execute();
}

std::string replaced(std::string text, std::string_view old, std::string_view replacement) {
    return text.replace(text.find(old), old.size(), replacement);
}

double distance_between(const Pomdp& first, const Pomdp& second) {
    const auto shape = [](const Pomdp& model) {
        return std::tuple(model.state_count(), model.action_count(), model.observation_count(),
                          model.start().size(), model.values(), model.discount());
    };
    if (shape(first) != shape(second)) return std::numeric_limits<double>::infinity();
    double largest = distance_between_rows(first.mixed_start(), second.mixed_start());
    for (Index action = 0; action < first.action_count(); ++action) {
        for (Index state = 0; state < first.state_count(); ++state) {
            largest = std::max(
                {largest,
                 distance_between_rows(first.transition(state, action), second.transition(state, action)),
                 distance_between_rows(first.emission(action, state), second.emission(action, state)),
                 std::abs(first.reward(state, action) - second.reward(state, action))});
        }
    }
    return largest;
}

}  // namespace boundscope::test
