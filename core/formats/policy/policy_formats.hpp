#pragma once

#include <ostream>

#include "core/formats/format_table.hpp"
#include "core/formats/read_context.hpp"
#include "core/model/pomdp.hpp"
#include "core/policy/policy.hpp"

namespace boundscope {

/// One row of the table of policy formats. Its first fields mean what they do in ModelFormat.
struct PolicyFormat {
    std::string_view key;
    std::string_view name;
    /// None for a format that is known only to be refused by its name.
    std::vector<std::string_view> endings{};
    bool (*recognises)(std::string_view text) = nullptr;
    /// Throws ReadingEnded when the text is faulty, or does not fit the model.
    PolicyPtr (*read)(ReadContext& context, const Pomdp& model) = nullptr;
    void (*write)(const Policy& policy, const Pomdp& model, std::string_view model_name,
                  std::ostream& out) = nullptr;
    /// Whether it can hold a policy that depends on the steps to go.
    bool holds_steps = false;
    /// Whether it holds a controller's links, in place of vectors.
    bool holds_links = false;
    /// What it cannot keep of a policy that it holds, as sentences.
    std::vector<std::string> (*losses)(const Policy& policy, const Pomdp& model) = nullptr;
};

/// The usual format is APPL's.
const FormatTable<PolicyFormat>& policy_formats();
/// For drawing a controller. It is not in the table, since it is never read.
const PolicyFormat& dot_format();

}  // namespace boundscope
