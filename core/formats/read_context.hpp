#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <vector>

#include "core/formats/diagnostic.hpp"
#include "core/formats/model_choices.hpp"

namespace boundscope {

struct PomdpParts;

/// A run's memory limit, for loading its model. It counts from when it is made.
class LoadLimit {
public:
    /// Without one, only what is free is a limit.
    LoadLimit() = default;
    explicit LoadLimit(std::optional<std::size_t> megabytes);

    std::optional<std::size_t> megabytes() const { return megabytes_; }
    std::size_t bytes_left() const;

private:
    std::optional<std::size_t> megabytes_;
    std::size_t resident_ceiling_ = 0;
};

struct LoadControl {
    std::stop_token stop;
    /// From 0 to 1, on the thread that loads.
    std::function<void(double)> on_progress;
    /// Whether to return the tables as written, even when their rows are wrong. An editor shows those.
    bool keep_draft = false;
    ModelChoices choices = {};
    LoadLimit memory = {};
};

/// Thrown inside the readers to give up: after a cancellation, a fatal error, or too many errors.
struct ReadingEnded {};

/// What all readers share: the text, its findings by place, progress and cancellation.
class ReadContext {
public:
    /// As an offset: no place in the text.
    static constexpr std::size_t nowhere = std::string_view::npos;

    ReadContext(std::string_view text, LoadControl control) : text_(text), control_(std::move(control)) {}

    std::string_view text() const { return text_; }
    const LoadControl& control() const { return control_; }
    /// `part` is a view into the text.
    std::size_t offset_of(std::string_view part) const {
        return static_cast<std::size_t>(part.data() - text_.data());
    }

    void error(std::size_t offset, std::string message, std::string suggestion = {},
               DiagnosticKind kind = DiagnosticKind::Content);
    [[noreturn]] void fatal(std::size_t offset, std::string message, std::string suggestion = {},
                            DiagnosticKind kind = DiagnosticKind::Content);
    void warning(std::size_t offset, std::string message, std::string suggestion = {},
                 DiagnosticKind kind = DiagnosticKind::Content);
    void note(std::size_t offset, std::string message);
    bool has_errors() const { return error_count_ > 0; }
    void end_if_errors() const;

    /// Cheap enough to call for every line or row.
    void poll(double done) {
        if (++polls_ % 1024 == 0) poll_now(done);
    }
    void poll_now(double done) const;

    /// A finite number; otherwise an error that says what is wrong with the word.
    std::optional<double> finite_number(std::string_view word, std::size_t offset);
    /// The same, with advice for those who wrote an infinity.
    std::optional<double> reward(std::string_view word, std::size_t offset);
    /// Refuses a table of this many entries when it is past the limit or would not fit in memory.
    void require_room(std::size_t offset, std::string_view table, double non_zeros, double rows);

    /// With LoadControl::keep_draft, a reader may leave the tables as written here. They outlast its errors.
    void keep_draft(std::shared_ptr<const PomdpParts> draft) { draft_ = std::move(draft); }
    const std::shared_ptr<const PomdpParts>& draft() const { return draft_; }

    /// For a reader to fill in. They outlast its errors.
    OfferedChoices& offered() { return offered_; }

    /// Earliest first.
    std::vector<Diagnostic> diagnostics() const;

private:
    struct Finding {
        std::size_t offset;
        Diagnostic diagnostic;
    };

    std::string_view text_;
    LoadControl control_;
    std::vector<Finding> findings_;
    std::shared_ptr<const PomdpParts> draft_;
    OfferedChoices offered_;
    std::size_t error_count_ = 0;
    std::size_t polls_ = 0;
};

}  // namespace boundscope
