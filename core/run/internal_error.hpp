#pragma once

#include <stdexcept>

namespace boundscope {

/// A fault of the program's own, such as bounds that cross. Its text says what can still be trusted.
class InternalError : public std::logic_error {
public:
    explicit InternalError(const std::string& what) : std::logic_error("internal error: " + what) {}
};

}  // namespace boundscope
