#include "core/formats/policy/policy_formats.hpp"

#include "core/formats/policy/alpha.hpp"
#include "core/formats/policy/appl.hpp"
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
        {.key = "zmdp", .name = "ZMDP", .recognises = looks_like_zmdp, .read = refuse_zmdp},
        {.key = "pg", .name = "policy graph", .recognises = looks_like_graph, .read = refuse_graph},
    };
    return table;
}

}  // namespace boundscope
