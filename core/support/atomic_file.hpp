#pragma once

#include <filesystem>
#include <functional>
#include <ostream>
#include <stdexcept>
#include <stop_token>
#include <string_view>
#include <system_error>

/// Reading and writing whole files. Everywhere here, the path "-" is standard input or standard output.
namespace boundscope {

/// Its text names the file and the cause, for the user.
class FileError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Replaces a regular file in one step, so that a failure or a crash leaves the old one whole. Symbolic
/// links, the mode and the owner stay; where a new file could not keep them, the finished content is copied
/// over the old. A stream is written to where it stands. Throws FileError.
void write_atomically(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);
void write_atomically(const std::filesystem::path& path, std::string_view content);

/// Throws FileError now, where writing would fail after a long run.
void require_writable(const std::filesystem::path& path);

/// A pipe, a device, or a file that is open already, such as /dev/stdout. A second write adds to the first.
bool is_stream(const std::filesystem::path& path);
bool is_standard_output(const std::filesystem::path& path);

/// From now on, standard output carries only what write_atomically sends there. All else that the process
/// prints goes to standard error.
void reserve_standard_output();

/// Hands over the file piece by piece, until its end or a stop request.
std::error_code read_pieces(const std::filesystem::path& path, const std::stop_token& stop,
                            const std::function<void(std::string_view)>& take);

/// Throws FileError.
std::string read_whole_file(const std::filesystem::path& path);

}  // namespace boundscope
