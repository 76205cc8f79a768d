#include <cstdlib>

#include "core/formats/model_file.hpp"
#include "core/formats/policy/policy_file.hpp"
#include "tests/fuzz/input.hpp"

/// Any text gives a policy whose actions the model has, or an error.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace boundscope;
    static const ModelPtr model =
        read_model("states: 2 actions: 3 observations: 1 T: * identity O: * uniform\n#@ visible 2").model;
    const std::optional<std::string> text = fuzz::small_text(data, size);
    if (!text) return -1;
    const PolicyLoadResult loaded = read_policy(*text, *model);
    if (loaded.policy ? loaded.policy->choose(uniform_belief(2)).action >= 3 : loaded.diagnostics.empty())
        std::abort();
    return 0;
}
