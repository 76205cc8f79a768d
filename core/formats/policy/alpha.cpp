#include "core/formats/policy/alpha.hpp"

#include "core/formats/policy/dense_vectors.hpp"
#include "core/formats/text/words.hpp"

namespace boundscope {
namespace {

constexpr std::string_view alpha_disclaimer = "# guarantee: none";

}  // namespace

PolicyPtr read_alpha_policy(ReadContext& context, const Pomdp& model) {
    DenseVectorReader vectors(context, model, model.state_count());
    std::string_view text = context.text();
    for (std::string_view line = take_line(text); !line.empty(); line = take_line(text)) {
        const std::string_view word = take_word(line);
        const Index action =
            vectors.index_below(word, model.action_count(), "action", context.offset_of(word));
        if (line.empty()) line = take_line(text);
        vectors.add(0, action, vectors.values(line, context.offset_of(line)));
    }
    return vectors.finish(context.text().find(alpha_disclaimer) == std::string_view::npos);
}

void write_alpha_policy(const Policy& policy, const Pomdp& model, std::string_view /*model_name*/,
                        std::ostream& out) {
    if (!policy.has_guarantee()) out << alpha_disclaimer << '\n';
    for (const VectorGroup& group : policy.groups()) {
        for (const AlphaVector& vector : group.vectors) {
            out << std::to_string(vector.action) << '\n';
            write_dense_values(policy, group, vector, 0, model.state_count(), portable_number, out);
            out << "\n\n";
        }
    }
}

}  // namespace boundscope
