#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <unordered_map>

#include "core/formats/name_table.hpp"
#include "core/formats/text/xml.hpp"

namespace boundscope::pomdpx {

enum class Role : std::uint8_t { Previous, Current, Action, Observation };

/// A name that takes a value. A state variable is two of them, one for each side of a step.
struct Slot {
    std::string_view name;
    Role role = Role::Previous;
    std::shared_ptr<const NameTable> values;
    /// For a state variable: its slot on the other side.
    Index twin = no_index;
    std::size_t offset = 0;

    Index size() const { return values->size(); }
};

/// One value per slot.
using Assignment = std::vector<Index>;

/// Slots that are numbered jointly, the first being the most significant.
struct JointSpace {
    std::vector<Index> slots;
    std::vector<Index> sizes;
    /// Stops growing far beyond any limit, so that it cannot overflow.
    std::uint64_t size = 1;

    void add(Index slot, Index slot_size);
    std::uint64_t index_of(const Assignment& assignment) const {
        std::uint64_t index = 0;
        for (std::size_t i = 0; i < slots.size(); ++i) index = index * sizes[i] + assignment[slots[i]];
        return index;
    }
    void assign(Index index, Assignment& assignment) const {
        for (std::size_t i = slots.size(); i-- > 1; index /= sizes[i])
            assignment[slots[i]] = index % sizes[i];
        if (!slots.empty()) assignment[slots[0]] = index;
    }
};

/// The <Variable> section. Fully observed variables come first in a state's number.
class Variables {
public:
    explicit Variables(XmlDocument& xml);

    const Slot& operator[](Index slot) const { return slots_[slot]; }
    Index slot_count() const { return static_cast<Index>(slots_.size()); }
    const JointSpace& space(Role role) const { return spaces_.at(static_cast<std::size_t>(role)); }
    Index count(Role role) const { return static_cast<Index>(space(role).size); }
    Index visible_count() const { return static_cast<Index>(visible_.size); }
    bool is_reward(std::string_view name) const;

    /// Otherwise a fatal error at `offset`.
    Index find(std::string_view name, std::size_t offset) const;
    /// A value of the slot; otherwise an error at `offset`.
    std::optional<Index> find_value(Index slot, std::string_view word, std::size_t offset) const;

    Names names(Role role) const;
    /// "action = listen, tiger = left".
    std::string describe(const std::vector<Index>& slots, const Assignment& assignment) const;

private:
    void declare(pugi::xml_node node);
    std::shared_ptr<const NameTable> read_values(pugi::xml_node node, char prefix) const;
    Index add_slot(pugi::xml_node node, const char* attribute, Role role,
                   std::shared_ptr<const NameTable> values);
    void build_spaces(std::size_t offset);

    XmlDocument& xml_;
    std::vector<Slot> slots_;
    std::unordered_map<std::string_view, Index> by_name_;
    std::vector<std::string_view> reward_names_;
    std::array<JointSpace, 4> spaces_;
    JointSpace visible_;
    std::vector<Index> hidden_slots_;
};

}  // namespace boundscope::pomdpx
