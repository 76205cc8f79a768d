#include "core/support/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <optional>
#include <random>
#include <sstream>

#include "core/support/descriptor.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

namespace fs = std::filesystem;
using FileStatus = struct stat;
using FileWriter = std::function<void(std::ostream&)>;

/// Where the process's first standard output is now.
int standard_output = STDOUT_FILENO;

void require_success(int code, std::string_view verb, const fs::path& path) {
    if (code == 0) return;
    const std::string stream = verb == "read" ? "standard input" : "to standard output";
    throw FileError(fmt::format("cannot {} {}: {}", verb, path == "-" ? stream : path.string(),
                                std::generic_category().message(code)));
}

int errno_unless(bool has_succeeded) {
    return has_succeeded ? 0 : errno;
}

/// What a path leads to.
struct Destination {
    /// Behind its symbolic links, also those that lead to no file yet.
    fs::path file;
    /// Missing for a new file.
    std::optional<FileStatus> status;
    /// Set when the process has it open already. Opening it anew would lose its place, and `>>` with it.
    std::optional<int> descriptor;

    bool is_stream() const { return descriptor || (status && !S_ISREG(status->st_mode)); }
};

std::optional<int> descriptor_named(const fs::path& file) {
    std::error_code error;
    const std::optional<std::uint64_t> number = parse_count(file.filename().string());
    if (!number || *number > INT_MAX || !fs::equivalent(file.parent_path(), "/dev/fd", error))
        return std::nullopt;
    return *number == STDOUT_FILENO ? standard_output : static_cast<int>(*number);
}

/// Replacing the file that the shell opened for our output would lose what is printed there.
std::optional<int> descriptor_printing_to(const FileStatus& file) {
    for (const int descriptor : {standard_output, STDERR_FILENO}) {
        FileStatus open{};
        if (fstat(descriptor, &open) == 0 && open.st_dev == file.st_dev && open.st_ino == file.st_ino)
            return descriptor;
    }
    return std::nullopt;
}

Destination destination_of(const fs::path& path) {
    if (path == "-") return {path, std::nullopt, standard_output};
    constexpr int most_links = 40;
    std::error_code error;
    fs::path file = fs::absolute(path, error);
    for (int links = 0; !descriptor_named(file) && fs::is_symlink(file, error); ++links) {
        require_success(links < most_links ? 0 : ELOOP, "write", path);
        file = file.parent_path() / fs::read_symlink(file, error);
    }
    if (const auto descriptor = descriptor_named(file)) return {file, std::nullopt, descriptor};
    FileStatus status{};
    if (stat(path.c_str(), &status) != 0) return {file, std::nullopt, std::nullopt};
    return {file, status, S_ISREG(status.st_mode) ? descriptor_printing_to(status) : std::nullopt};
}

int flush_to_disk(const Descriptor& file) {
    return errno_unless(fsync(file.number()) == 0 || errno == EINVAL);
}

int write_stream(const Destination& destination, const fs::path& path, const FileWriter& write) {
    if (!destination.descriptor) {
        const Descriptor stream(open(path.c_str(), O_WRONLY | O_NOCTTY | O_CLOEXEC));
        return stream.is_open() ? write_all(stream.number(), write) : errno;
    }
    std::fflush(stdout);
    const int code = write_all(*destination.descriptor, write);
    // A reader such as `head` has all that it wants, and the files that are written next must not be lost.
    return code == EPIPE ? 0 : code;
}

/// What makes the file longer goes first, so that a full disk leaves the old content.
int overwrite(const fs::path& path, std::string_view content) {
    const Descriptor file(open(path.c_str(), O_WRONLY | O_CLOEXEC));
    const off_t old_size = file.is_open() ? lseek(file.number(), 0, SEEK_END) : -1;
    if (old_size < 0) return errno;
    const std::size_t shared = std::min(content.size(), static_cast<std::size_t>(old_size));
    if (const int code = write_all(file.number(), content.substr(shared)))
        return ftruncate(file.number(), old_size) == 0 ? code : errno;
    if (lseek(file.number(), 0, SEEK_SET) != 0) return errno;
    if (const int code = write_all(file.number(), content.substr(0, shared))) return code;
    return ftruncate(file.number(), static_cast<off_t>(content.size())) == 0 ? flush_to_disk(file) : errno;
}

/// A new file beside the destination, which is removed unless it has taken that place.
class Draft {
public:
    explicit Draft(const Destination& destination)
        : path_(destination.file.parent_path() /
                fmt::format(".boundscope-{:08x}.part", std::random_device()())),
          file_(
              open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, destination.status ? 0600 : 0666)),
          failure_(errno_unless(file_.is_open())) {
        if (failure_ != 0 || !destination.status) return;
        const FileStatus& old = *destination.status;
        failure_ = errno_unless(fchown(file_.number(), old.st_uid, old.st_gid) == 0 &&
                                fchmod(file_.number(), old.st_mode & 07777U) == 0);
    }
    ~Draft() {
        if (file_.is_open()) unlink(path_.c_str());
    }
    Draft(const Draft&) = delete;
    Draft& operator=(const Draft&) = delete;

    /// Why it could not be made, with the old file's owner and mode.
    int failure() const { return failure_; }

    int write_and_replace(const fs::path& target, const FileWriter& write) const {
        if (const int code = write_all(file_.number(), write)) return code;
        if (const int code = flush_to_disk(file_)) return code;
        const int code = errno_unless(rename(path_.c_str(), target.c_str()) == 0);
        // A file that is mounted into a container cannot be renamed over.
        return code == EBUSY ? overwrite(target, read_whole_file(path_)) : code;
    }

private:
    fs::path path_;
    Descriptor file_;
    int failure_;
};

int write_regular_file(const Destination& destination, const FileWriter& write) {
    const Draft draft(destination);
    if (draft.failure() == 0) return draft.write_and_replace(destination.file, write);
    if (!destination.status || draft.failure() == ENOSPC || draft.failure() == EDQUOT) return draft.failure();
    std::ostringstream content;
    content.imbue(std::locale::classic());
    write(content);
    return content ? overwrite(destination.file, content.view()) : EIO;
}

int obstacle_to_writing(const Destination& destination, const fs::path& path) {
    if (destination.descriptor) {
        const int flags = fcntl(*destination.descriptor, F_GETFL);
        return flags < 0 || (flags & O_ACCMODE) == O_RDONLY ? EBADF : 0;
    }
    if (!destination.status) {
        const fs::path folder = destination.file.parent_path() / "";
        return errno_unless(access(folder.c_str(), W_OK | X_OK) == 0);
    }
    return S_ISDIR(destination.status->st_mode) ? EISDIR : errno_unless(access(path.c_str(), W_OK) == 0);
}

}  // namespace

void require_writable(const fs::path& path) {
    require_success(obstacle_to_writing(destination_of(path), path), "write", path);
}

bool is_stream(const fs::path& path) {
    return destination_of(path).is_stream();
}

bool is_standard_output(const fs::path& path) {
    return destination_of(path).descriptor == standard_output;
}

void reserve_standard_output() {
    if (standard_output != STDOUT_FILENO) return;
    std::fflush(stdout);
    const int kept = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    require_success(errno_unless(kept >= 0 && dup2(STDERR_FILENO, STDOUT_FILENO) >= 0), "write", "-");
    standard_output = kept;
}

void write_atomically(const fs::path& path, const FileWriter& write) {
    const Destination destination = destination_of(path);
    require_success(obstacle_to_writing(destination, path), "write", path);
    require_success(destination.is_stream() ? write_stream(destination, path, write)
                                            : write_regular_file(destination, write),
                    "write", path);
}

void write_atomically(const fs::path& path, std::string_view content) {
    write_atomically(path, [content](std::ostream& out) { out << content; });
}

std::error_code read_pieces(const fs::path& path, const std::stop_token& stop,
                            const std::function<void(std::string_view)>& take) {
    constexpr int milliseconds_between_stop_checks = 100;
    const Descriptor file(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (!file.is_open()) return {errno, std::generic_category()};
    std::array<char, 65536> piece{};
    while (!stop.stop_requested()) {
        pollfd ready{file.number(), POLLIN, 0};
        if (poll(&ready, 1, milliseconds_between_stop_checks) == 0) continue;
        const ssize_t count = read(file.number(), piece.data(), piece.size());
        if (count == 0) break;
        if (count > 0) {
            take({piece.data(), static_cast<std::size_t>(count)});
        } else if (errno != EINTR && errno != EAGAIN) {
            return {errno, std::generic_category()};
        }
    }
    return {};
}

std::string read_whole_file(const fs::path& path) {
    std::string content;
    require_success(read_pieces(path, {}, [&](std::string_view piece) { content += piece; }).value(), "read",
                    path);
    return content;
}

}  // namespace boundscope
