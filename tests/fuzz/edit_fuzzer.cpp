#include "core/formats/cassandra/text_edits.hpp"
#include "core/formats/model_file.hpp"
#include "tests/fuzz/input.hpp"

/// Each edit of any text is made or refused. The input's length chooses the edit.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace boundscope;
    using namespace boundscope::cassandra;
    const std::optional<std::string> text = fuzz::small_text(data, size);
    const auto draft = text ? read_model(*text, {{}, {}, true}).draft : nullptr;
    if (!draft || draft->transitions.byte_count() + draft->emissions.byte_count() > 5000) return 0;
    const auto dimension = static_cast<Dimension>(size / 4 % 3);
    const auto index = static_cast<Index>(size / 12 % 3);
    try {
        if (size % 4 == 0) with_item_added(*text, dimension, "added");
        if (size % 4 == 1) with_item_removed(*text, dimension, index);
        if (size % 4 == 2) with_name(*text, dimension, index, "renamed");
        if (size % 4 == 3) with_cells(*text, {{static_cast<Table>(size / 4 % 4), index, 0, index, 0.25}});
    } catch (const EditError&) {
        return 0;
    }
    return 0;
}
