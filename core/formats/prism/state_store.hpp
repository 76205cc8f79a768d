#pragma once

#include "core/formats/prism/program.hpp"
#include "core/support/hash_index.hpp"

namespace boundscope::prism {

/// Numbers lists of words, all of one length, in the order in which they first come.
class WordTable {
public:
    explicit WordTable(std::size_t width) : width_(width) {}

    Index number_of(std::span<const std::uint32_t> words);
    Index size() const { return count_; }
    std::size_t width() const { return width_; }
    /// Until the next new list.
    std::span<const std::uint32_t> operator[](Index number) const {
        return std::span(words_).subspan(number * width_, width_);
    }

private:
    std::size_t width_;
    Index count_ = 0;
    std::vector<std::uint32_t> words_;
    HashIndex index_;
};

/// Packs a state's values into as few words as their ranges allow.
class StatePacking {
public:
    explicit StatePacking(const std::vector<Variable>& variables);

    std::size_t width() const { return width_; }
    /// The value must be in the variable's range.
    void set(std::span<std::uint32_t> words, std::uint32_t variable, std::int32_t value) const {
        const Field& field = fields_[variable];
        words[field.word] = (words[field.word] & ~(field.mask << field.shift)) |
                            ((static_cast<std::uint32_t>(value) - field.least) << field.shift);
    }
    void unpack(std::span<const std::uint32_t> words, std::span<std::int32_t> values) const;

private:
    struct Field {
        std::size_t word = 0;
        unsigned shift = 0;
        std::uint32_t mask = 0;
        std::uint32_t least = 0;
    };

    std::vector<Field> fields_;
    std::size_t width_ = 1;
};

}  // namespace boundscope::prism
