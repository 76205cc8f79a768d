#include "core/formats/read_context.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/formats/limits.hpp"
#include "core/formats/text/words.hpp"
#include "core/support/memory.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

constexpr std::size_t most_errors = 50;
constexpr std::size_t most_findings = 200;

std::string advice_on_number(std::string_view word) {
    std::string with_point(word);
    std::ranges::replace(with_point, ',', '.');
    if (word.ends_with(',') || word.ends_with(';')) return "Separate numbers with spaces only.";
    if (with_point != word && parse_number(with_point))
        return fmt::format("It has a decimal comma: write {}.", with_point);
    if (word.find_first_of(",;") != std::string_view::npos) {
        return "Separate numbers with spaces only, and use a decimal point, not a decimal comma.";
    }
    if (word.find('/') != std::string_view::npos || word.ends_with('%'))
        return "Write it as a decimal, such as 0.25.";
    if (word.starts_with("\u2212") || word.starts_with("\u2013"))
        return "Its minus sign is typographic: type '-'.";
    return {};
}

/// Also as R, Windows' C library and word processors write infinities and missing numbers.
bool means_no_finite_number(std::string_view word) {
    if (const std::optional<double> number = parse_number(word)) return !std::isfinite(*number);
    for (const std::string_view sign : {"-", "+", "\u2212", "\u2013"}) {
        if (word.starts_with(sign)) word.remove_prefix(sign.size());
    }
    word = take_word(word);
    return word == "\u221E" || word == "NA" || word.starts_with("1.#") ||
           !std::isfinite(parse_number(word).value_or(0.0));
}

}  // namespace

void ReadContext::error(std::size_t offset, std::string message, std::string suggestion,
                        DiagnosticKind kind) {
    findings_.push_back({offset, {Severity::Error, 0, 0, std::move(message), std::move(suggestion), kind}});
    if (++error_count_ < most_errors) return;
    const std::size_t last = std::ranges::max(findings_, {}, &Finding::offset).offset;
    findings_.push_back(
        {last, {Severity::Note, 0, 0, fmt::format("stopped after {} errors", most_errors), {}}});
    throw ReadingEnded();
}

void ReadContext::fatal(std::size_t offset, std::string message, std::string suggestion,
                        DiagnosticKind kind) {
    error(offset, std::move(message), std::move(suggestion), kind);
    throw ReadingEnded();
}

void ReadContext::warning(std::size_t offset, std::string message, std::string suggestion,
                          DiagnosticKind kind) {
    if (findings_.size() >= most_findings) return;
    findings_.push_back({offset, {Severity::Warning, 0, 0, std::move(message), std::move(suggestion), kind}});
}

void ReadContext::note(std::size_t offset, std::string message) {
    if (findings_.size() < most_findings)
        findings_.push_back({offset, {Severity::Note, 0, 0, std::move(message), {}}});
}

void ReadContext::end_if_errors() const {
    if (has_errors()) throw ReadingEnded();
}

LoadLimit::LoadLimit(std::optional<std::size_t> megabytes) : megabytes_(megabytes) {
    if (!megabytes) return;
    // A limit that the program itself nearly fills still lets a small model in.
    constexpr std::size_t least_megabytes = 24;
    release_freed_memory();
    resident_ceiling_ = resident_bytes() +
                        std::clamp(*megabytes, least_megabytes, std::size_t{1} << 40U) * megabyte -
                        baseline_bytes;
}

std::size_t LoadLimit::bytes_left() const {
    if (!megabytes_) return std::numeric_limits<std::size_t>::max();
    return resident_ceiling_ - std::min(resident_ceiling_, resident_bytes());
}

void ReadContext::poll_now(double done) const {
    if (control_.stop.stop_requested()) throw ReadingEnded();
    if (control_.memory.bytes_left() == 0) throw std::bad_alloc();
    if (control_.on_progress) control_.on_progress(done);
}

std::optional<double> ReadContext::finite_number(std::string_view word, std::size_t offset) {
    const std::optional<double> number = parse_number(word);
    if (number && std::isfinite(*number)) return number;
    error(offset, fmt::format("{} is not a {}number", in_quotes(word), number ? "finite " : ""),
          advice_on_number(word), DiagnosticKind::Number);
    return std::nullopt;
}

std::optional<double> ReadContext::reward(std::string_view word, std::size_t offset) {
    const std::optional<double> number = parse_number(word);
    if (number && std::isfinite(*number)) return number;
    if (!means_no_finite_number(word)) return finite_number(word, offset);
    error(offset, fmt::format("{} is not a finite number", in_quotes(word)),
          "To forbid an action, give it a large finite penalty, such as a reward of -1e6 or a cost of 1e6.",
          DiagnosticKind::Number);
    return std::nullopt;
}

void ReadContext::require_room(std::size_t offset, std::string_view table, double non_zeros, double rows) {
    if (non_zeros > static_cast<double>(limits::non_zeros)) {
        fatal(offset,
              fmt::format("the {} would have {:.3g} or more non-zero entries; the limit is {}", table,
                          non_zeros, grouped_text(limits::non_zeros)),
              "Make the model smaller or sparser.", DiagnosticKind::TooLarge);
    }
    // It is asked for every row of some tables, and a look at the memory reads a system file.
    const double least_bytes = (sizeof(Index) + sizeof(double)) * non_zeros;
    if (control_.memory.megabytes() &&
        least_bytes > 1.0 * megabyte * static_cast<double>(*control_.memory.megabytes()) &&
        least_bytes > static_cast<double>(control_.memory.bytes_left()))
        throw std::bad_alloc();
    const double bytes = 16.0 * non_zeros + 32.0 * rows;
    if (bytes > 64.0 * megabyte && bytes > 0.8 * static_cast<double>(free_bytes())) {
        fatal(offset,
              fmt::format("the {} would need {:.0f} MB, which is more memory than is free", table,
                          bytes / megabyte),
              {}, DiagnosticKind::TooLarge);
    }
}

std::vector<Diagnostic> ReadContext::diagnostics() const {
    std::vector<Finding> sorted = findings_;
    std::ranges::stable_sort(sorted, {}, &Finding::offset);
    std::vector<Diagnostic> located;
    std::size_t offset = 0;
    std::size_t line = 1;
    std::size_t column = 1;
    for (Finding& finding : sorted) {
        for (; offset < std::min(finding.offset, text_.size()); ++offset) {
            if (!continues_character(text_[offset])) ++column;
            if (text_[offset] != '\n') continue;
            ++line;
            column = 1;
        }
        if (finding.offset != nowhere) {
            finding.diagnostic.line = line;
            finding.diagnostic.column = column;
        }
        located.push_back(std::move(finding.diagnostic));
    }
    return located;
}

}  // namespace boundscope
