#include <fmt/format.h>

#include <algorithm>

#include "core/formats/policy/policy_file.hpp"
#include "core/formats/text/escape.hpp"
#include "core/formats/text/words.hpp"
#include "core/support/atomic_file.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

/// The values of `length` states from `first` on, each followed by a space, as APPL expects.
void write_values(const Policy& policy, const VectorGroup& group, const AlphaVector& vector, Index first,
                  Index length, std::ostream& out) {
    const std::string floor = rounded_text(policy.floor(), 6, Rounding::Down) + ' ';
    fmt::memory_buffer line;
    std::size_t i = 0;
    for (Index state = first; state < first + length; ++state) {
        if (i < group.states.size() && group.states[i] == state) {
            fmt::format_to(std::back_inserter(line), "{} ", (*vector.values)[i++]);
        } else {
            line.append(floor);
        }
    }
    out.write(line.data(), static_cast<std::streamsize>(line.size()));
}

/// APPL stores one set of vectors per value of the fully observed variables.
Index hidden_length(const Policy& policy, const Pomdp& model) {
    const Index length = model.state_count() / model.parts().visible_count;
    const auto is_inside = [length](const VectorGroup& group) {
        return group.states.front() / length == group.states.back() / length;
    };
    return std::ranges::all_of(policy.groups(), is_inside) ? length : model.state_count();
}

}  // namespace

void write_policy(const Policy& policy, const Pomdp& model, PolicyFormat format, std::string_view model_name,
                  std::ostream& out) {
    const bool is_xml = format == PolicyFormat::Appl;
    const Index length = is_xml ? hidden_length(policy, model) : model.state_count();
    if (is_xml) {
        out << fmt::format(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Policy version=\"0.1\" type=\"value\" "
            "model=\"{}\">\n"
            "<AlphaVector vectorLength=\"{}\" numObsValue=\"{}\" numVectors=\"{}\">\n",
            xml_escaped(model_name), length, model.state_count() / length, policy.vector_count());
    }
    for (const VectorGroup& group : policy.groups()) {
        const Index visible = group.states.front() / length;
        for (const AlphaVector& vector : group.vectors) {
            out << (is_xml ? fmt::format(R"(<Vector action="{}" obsValue="{}">)", vector.action, visible)
                           : fmt::format("{}\n", vector.action));
            write_values(policy, group, vector, visible * length, length, out);
            out << (is_xml ? "</Vector>\n" : "\n\n");
        }
    }
    if (is_xml) out << "</AlphaVector> </Policy>\n";
}

void save_policy(const Policy& policy, const Pomdp& model, std::string_view model_name,
                 const std::filesystem::path& path) {
    const PolicyFormat format =
        equal_ignoring_case(path.extension().string(), ".alpha") ? PolicyFormat::Alpha : PolicyFormat::Appl;
    write_atomically(path, [&](std::ostream& out) { write_policy(policy, model, format, model_name, out); });
}

}  // namespace boundscope
