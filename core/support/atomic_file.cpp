#include "core/support/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <random>

namespace boundscope {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_on_file(std::string_view verb, const fs::path& path, int code) {
    throw FileError(fmt::format("cannot {} {}: {}", verb, path.string(),
                                std::generic_category().message(code != 0 ? code : EIO)));
}

/// Renaming over a link would cut it from its target.
fs::path behind_links(const fs::path& path) {
    std::error_code error;
    const fs::path resolved = fs::weakly_canonical(fs::absolute(path, error), error);
    return error ? path : resolved;
}

void write_directly(const fs::path& file, const fs::path& named,
                    const std::function<void(std::ostream&)>& write) {
    errno = 0;
    std::ofstream out(file, std::ios::binary);
    out.imbue(std::locale::classic());
    if (out) write(out);
    out.close();
    if (!out) fail_on_file("write", named, errno);
}

void flush_to_disk(const fs::path& file, const fs::path& named) {
    const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
    const bool is_flushed = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
    const int code = errno;
    if (descriptor >= 0) close(descriptor);
    if (!is_flushed) fail_on_file("write", named, code);
}

}  // namespace

void require_writable(const fs::path& path) {
    const fs::path target = behind_links(path);
    std::error_code error;
    if (fs::is_directory(target, error)) fail_on_file("write", path, EISDIR);
    if (fs::exists(path, error) && access(path.c_str(), W_OK) != 0) fail_on_file("write", path, errno);
    if (!fs::is_other(path, error) && access(target.parent_path().c_str(), W_OK | X_OK) != 0) {
        fail_on_file("write", path, errno);
    }
}

void write_atomically(const fs::path& path, const std::function<void(std::ostream&)>& write) {
    require_writable(path);
    std::error_code error;
    if (fs::is_other(path, error)) {  // a pipe or a device must not be replaced
        write_directly(path, path, write);
        return;
    }
    const fs::path target = behind_links(path);
    const fs::path draft =
        target.parent_path() / fmt::format(".boundscope-{:08x}.part", std::random_device()());
    try {
        write_directly(draft, path, write);
        flush_to_disk(draft, path);
        if (fs::exists(target, error)) fs::permissions(draft, fs::status(target, error).permissions(), error);
        fs::rename(draft, target, error);
        if (error) fail_on_file("write", path, error.value());
    } catch (...) {
        fs::remove(draft, error);
        throw;
    }
}

void write_atomically(const fs::path& path, std::string_view content) {
    write_atomically(path, [content](std::ostream& out) { out << content; });
}

std::string read_whole_file(const fs::path& path) {
    errno = 0;
    std::ifstream in(path, std::ios::binary);
    std::string content;
    std::array<char, 65536> chunk{};
    while (in) {
        in.read(chunk.data(), chunk.size());
        content.append(chunk.data(), static_cast<std::size_t>(in.gcount()));
    }
    if (!in.eof()) fail_on_file("read", path, errno);
    return content;
}

}  // namespace boundscope
