#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace boundscope {

/// Many short lists in one array, which grows one list at a time.
template <class T>
class Lists {
public:
    /// Adds an item to the list being built.
    void push_back(const T& item) { items_.push_back(item); }
    /// Returns the number of the list that it ends.
    std::uint32_t end_list() {
        offsets_.push_back(items_.size());
        return size() - 1;
    }
    std::uint32_t append(std::span<const T> list) {
        items_.insert(items_.end(), list.begin(), list.end());
        return end_list();
    }

    std::uint32_t size() const { return static_cast<std::uint32_t>(offsets_.size() - 1); }
    bool empty() const { return size() == 0; }
    /// How many items come before this list.
    std::size_t offset(std::size_t list) const { return offsets_[list]; }
    std::span<const T> operator[](std::size_t list) const {
        return items().subspan(offsets_[list], offsets_[list + 1] - offsets_[list]);
    }
    std::span<const T> items() const { return items_; }
    std::span<T> items() { return items_; }

private:
    std::vector<std::size_t> offsets_{0};
    std::vector<T> items_;
};

}  // namespace boundscope
