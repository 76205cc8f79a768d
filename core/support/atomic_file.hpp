#pragma once

#include <filesystem>
#include <functional>
#include <ostream>
#include <stdexcept>
#include <string_view>

namespace boundscope {

/// Its text names the file and the cause, for the user.
class FileError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Replaces the file in one step, so that a failure or a crash leaves the old one whole. Throws FileError.
void write_atomically(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);
void write_atomically(const std::filesystem::path& path, std::string_view content);

/// Throws FileError now, where writing would fail after a long run.
void require_writable(const std::filesystem::path& path);

/// Throws FileError.
std::string read_whole_file(const std::filesystem::path& path);

}  // namespace boundscope
