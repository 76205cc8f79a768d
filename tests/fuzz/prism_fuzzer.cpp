#include <cstdlib>

#include "core/formats/model_file.hpp"
#include "core/formats/prism/reader.hpp"
#include "core/formats/text/decode.hpp"

/// Any PRISM or DRN text gives a model or an error. After a '$' come the properties file, and then the
/// property.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace boundscope;
    const std::string input = plain_text(std::string(reinterpret_cast<const char*>(data), size));
    std::string_view rest = input;
    const auto take_part = [&rest] {
        std::string part(rest.substr(0, rest.find('$')));
        rest.remove_prefix(std::min(part.size() + 1, rest.size()));
        return part;
    };
    const std::string text = take_part();
    if (!model_formats().of_text(text).takes_choices) return -1;

    // A few characters can describe millions of states, which only take time.
    std::stop_source stop;
    LoadControl control{stop.get_token(), [&stop](double done) {
                            if (done > 0.0) stop.request_stop();
                        }};
    control.choices.properties_file = take_part();
    control.choices.property = take_part();
    for (const OfferedChoices::Constant& open : prism::constants_of(text).constants)
        control.choices.constants[open.name] = open.type == "bool"  ? "true"
                                               : open.type == "int" ? "2"
                                                                    : "0.25";

    const LoadResult loaded = read_model(text, control);
    if (!loaded.model && loaded.diagnostics.empty() && !stop.stop_requested()) std::abort();
    for (const Diagnostic& diagnostic : loaded.diagnostics) {
        if (diagnostic.message.starts_with("not a valid model"))
            std::abort();  // the reader should have said where
    }
    return 0;
}
