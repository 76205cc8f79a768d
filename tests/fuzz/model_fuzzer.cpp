#include <cstdlib>
#include <sstream>

#include "core/formats/model_file.hpp"
#include "tests/fuzz/input.hpp"

/// Any text gives a model or an error, and a small model can be written and read again in every format.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace boundscope;
    const std::optional<std::string> text = fuzz::small_text(data, size);
    if (!text) return -1;
    const LoadResult loaded = read_model(*text, {{}, {}, true});
    if (!loaded.model && loaded.diagnostics.empty()) std::abort();
    if (!loaded.model || loaded.model->byte_count() > 20'000 || loaded.model->observation_count() > 1000)
        return 0;
    for (const ModelFormat* format : model_formats().writable()) {
        std::ostringstream written;
        try {
            write_model(*loaded.model, *format, {}, written);
        } catch (const FileError&) {
            continue;
        }
        const ModelPtr again = read_model(written.view()).model;
        if (!again || again->state_count() != loaded.model->state_count()) std::abort();
    }
    return 0;
}
