#include "core/model/fingerprint.hpp"

#include <string_view>

#include "core/support/hash_index.hpp"

namespace boundscope {

std::uint64_t fingerprint_of(const Pomdp& model) {
    std::uint64_t hash = model.values() == ValueKind::Cost ? 1 : 2;
    const auto add = [&hash](const auto& items) {
        const std::string_view bytes(reinterpret_cast<const char*>(items.data()),
                                     items.size() * sizeof(items[0]));
        hash = fold_hash(hash, std::hash<std::string_view>()(bytes));
    };
    const auto add_row = [&](SparseView row) {
        add(row.indices);
        add(row.values);
    };
    for (const Names* names : {&model.states(), &model.actions(), &model.observations()}) {
        hash = fold_hash(hash, names->size());
        for (Index i = 0; i < names->size() && names->has_labels(); ++i) add((*names)[i]);
    }
    for (const SparseRows* rows : {&model.parts().transitions, &model.parts().emissions}) {
        for (std::size_t row = 0; row < rows->row_count(); ++row) add_row((*rows)[row]);
    }
    add(model.parts().rewards);
    for (const StartBelief& start : model.start()) {
        add(std::span(&start.weight, 1));
        add_row(start.belief);
    }
    if (const std::optional<Goal>& goal = model.goal()) {
        hash = fold_hash(hash, static_cast<Index>(goal->kind));
        add(goal->reach);
        add(goal->avoid);
    }
    return hash;
}

}  // namespace boundscope
