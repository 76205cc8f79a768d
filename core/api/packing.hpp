#pragma once

#include <bit>
#include <boundscope/boundscope.hpp>
#include <cstring>
#include <ranges>
#include <type_traits>

/// Values as bytes. A struct lists its fields once, in a `fields` function that serves both directions.
/// Numbers are written as they are held. A list begins with its count, and an optional with whether it is
/// there.
namespace boundscope::api {

static_assert(std::endian::native == std::endian::little && sizeof(std::size_t) == 8,
              "bytes from another machine would be misread");

template <class T>
concept Plain = (std::is_arithmetic_v<T> || std::is_enum_v<T>)&&!std::is_same_v<T, bool>;

inline void require_intact(bool holds) {
    if (!holds) throw Error("the bytes are damaged");
}

class Packer {
public:
    explicit Packer(std::string_view signature) : bytes_(signature) {}

    template <class... Values>
    void operator()(const Values&... values) {
        (put(values), ...);
    }
    std::string take() { return std::move(bytes_); }

private:
    template <class T>
    void put(const T& value) {
        if constexpr (std::is_same_v<T, bool>) {
            bytes_ += static_cast<char>(value);
        } else if constexpr (Plain<T>) {
            bytes_.append(reinterpret_cast<const char*>(&value), sizeof(T));
        } else if constexpr (requires { value.has_value(); }) {
            put(value.has_value());
            if (value) put(*value);
        } else if constexpr (std::ranges::range<T>) {
            put(value.size());
            for (const auto& item : value) put(item);
        } else {
            fields(*this, value, static_cast<const T*>(nullptr));
        }
    }

    std::string bytes_;
};

class Unpacker {
public:
    explicit Unpacker(std::string_view bytes) : left_(bytes) {}

    template <class... Values>
    void operator()(Values&... values) {
        (get(values), ...);
    }
    template <class T>
    T next() {
        T value{};
        get(value);
        return value;
    }
    bool is_done() const { return left_.empty(); }

private:
    template <class T>
    void get(T& value) {
        if constexpr (std::is_same_v<T, bool>) {
            value = next<char>() != 0;
        } else if constexpr (Plain<T>) {
            require_intact(left_.size() >= sizeof(T));
            std::memcpy(&value, left_.data(), sizeof(T));
            left_.remove_prefix(sizeof(T));
        } else if constexpr (requires { value.has_value(); }) {
            if (next<bool>()) value = next<typename T::value_type>();
        } else if constexpr (std::ranges::range<T>) {
            // Each item takes a byte at least, so a damaged count runs into the end.
            for (auto count = next<std::size_t>(); count > 0; --count)
                value.push_back(next<typename T::value_type>());
        } else {
            fields(*this, value, static_cast<const T*>(nullptr));
        }
    }

    std::string_view left_;
};

}  // namespace boundscope::api
