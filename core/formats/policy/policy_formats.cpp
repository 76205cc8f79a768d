#include "core/formats/policy/policy_formats.hpp"

#include "core/formats/dot.hpp"
#include "core/formats/policy/alpha.hpp"
#include "core/formats/policy/appl.hpp"
#include "core/formats/policy/controller_json.hpp"
#include "core/formats/policy/pg.hpp"
#include "core/formats/policy/refused.hpp"
#include "core/formats/policy/steps.hpp"
#include "core/formats/text/words.hpp"

namespace boundscope {

const FormatTable<PolicyFormat>& policy_formats() {
    static const FormatTable<PolicyFormat> table{
        {.key = "appl",
         .name = "APPL",
         .endings = {".policy"},
         .recognises = looks_like_xml,
         .read = read_appl_policy,
         .write = write_appl_policy},
        {.key = "alpha",
         .name = "pomdp-solve",
         .endings = {".alpha"},
         .read = read_alpha_policy,
         .write = write_alpha_policy},
        {.key = "steps",
         .name = "Boundscope",
         .endings = {".steps"},
         .recognises = looks_like_steps_policy,
         .read = read_steps_policy,
         .write = write_steps_policy,
         .holds_steps = true},
        {.key = "json",
         .name = "JSON controller",
         .endings = {".json"},
         .recognises = looks_like_controller_json,
         .read = read_controller_json,
         .write = write_controller_json,
         .holds_links = true},
        {.key = "pg",
         .name = "policy graph",
         .endings = {".pg"},
         .recognises = looks_like_pg,
         .read = read_pg,
         .write = write_pg,
         .holds_links = true,
         .losses = pg_losses},
        {.key = "zmdp", .name = "ZMDP", .recognises = looks_like_zmdp, .read = refuse_zmdp},
        {.key = "dot", .name = "DOT", .recognises = looks_like_dot, .read = refuse_dot},
    };
    return table;
}

const PolicyFormat& dot_format() {
    const auto write = [](const Policy& policy, const Pomdp& model, std::string_view /*model_name*/,
                          std::ostream& out) { out << controller_dot(policy, model); };
    static const PolicyFormat format{
        .key = "dot", .name = "DOT", .endings = {".dot"}, .write = write, .holds_links = true};
    return format;
}

}  // namespace boundscope
