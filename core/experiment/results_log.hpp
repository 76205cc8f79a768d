#pragma once

#include <filesystem>
#include <vector>

#include "core/formats/text/decode.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope {

/// Its FileError names the file.
template <class Row>
std::vector<Row> load_rows(const std::filesystem::path& path, std::vector<Row> (*parse)(std::string_view)) {
    try {
        return parse(read_text_file(path));
    } catch (const FileError& error) {
        throw FileError(path.string() + ": " + error.what());
    }
}

/// The rows of an experiment or a sweep, saved after each so that it can be stopped and resumed. A stream is
/// written once, at the end, and an empty path never. All of it throws FileError.
template <class Row>
class ResultsLog {
public:
    using Write = std::string (*)(const std::vector<Row>&);

    ResultsLog(std::filesystem::path path, std::vector<Row> (*parse)(std::string_view), Write write)
        : path_(std::move(path)), write_(write) {
        if (path_.empty()) return;
        require_writable(path_);
        std::error_code error;
        if (!is_stream(path_) && std::filesystem::is_regular_file(path_, error) &&
            std::filesystem::file_size(path_, error) > 0)
            rows = load_rows(path_, parse);
    }

    const std::filesystem::path& path() const { return path_; }
    void save() const {
        if (!path_.empty() && !is_stream(path_)) write_text_file(path_, write_(rows));
    }
    void finish() const {
        if (!path_.empty() && (rows.empty() || is_stream(path_))) write_text_file(path_, write_(rows));
    }

    std::vector<Row> rows;

private:
    std::filesystem::path path_;
    Write write_;
};

}  // namespace boundscope
