#pragma once

#include <functional>
#include <ostream>
#include <string_view>

namespace boundscope {

/// Owns a POSIX file descriptor, which is negative when opening failed.
class Descriptor {
public:
    explicit Descriptor(int number) : number_(number) {}
    ~Descriptor();
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;

    int number() const { return number_; }
    bool is_open() const { return number_ >= 0; }

private:
    int number_;
};

/// Both return 0, or the errno of the first failure.
int write_all(int descriptor, std::string_view bytes);
/// A failure ends `write` at once.
int write_all(int descriptor, const std::function<void(std::ostream&)>& write);

}  // namespace boundscope
