#include "core/saved/trace.hpp"

#include <algorithm>
#include <cmath>

#include "core/formats/format_table.hpp"
#include "core/formats/text/words.hpp"
#include "core/saved/csv_records.hpp"
#include "core/support/atomic_file.hpp"
#include "core/support/numbers.hpp"

namespace boundscope {
namespace {

constexpr std::uint64_t trace_format = 1;

/// Its table has the columns time, trials, backups, lower, upper, precision, vectors and beliefs.
RunRecord read_appl_log(std::string_view text) {
    RunRecord run{"APPL's SARSOP", std::nullopt, std::nullopt, {}, {}};
    while (!text.empty()) {
        const std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(line.size() + 1, text.size()));
        const std::vector<std::string_view> words = split_words(line);
        const auto is_number = [](std::string_view word) {
            return std::isfinite(parse_number(word).value_or(NAN));
        };
        if (words.size() != 8 || !std::ranges::all_of(words, is_number)) continue;
        run.curve.push_back({*parse_number(words[0]),
                             parse_count(words[1]).value_or(0),
                             "SARSOP",
                             std::nullopt,
                             {parse_number(words[3]), parse_number(words[4])}});
    }
    if (run.curve.empty()) throw FileError("this log of pomdpsol has no rows of bounds");
    return run;
}

/// pomdpsol tells a model's format by its name, which its log repeats.
bool has_solved_cassandra_file(std::string_view log) {
    const std::size_t at = log.find("input file");
    if (at == std::string_view::npos) return false;
    log.remove_prefix(at);
    return has_ending(take_line(log), ".pomdp");
}

/// APPL always maximises, and passes over `values: cost`. Its bounds are on this model only if it was given
/// the costs negated, as a conversion to POMDPX has them. Where all costs have one sign, the bounds show
/// that.
void turn_into_costs(RunRecord& run, std::string_view log, const Pomdp& model) {
    const Interval last = run.curve.back().interval;
    const bool are_costs_positive = model.max_reward() <= 0.0;
    const bool are_costs_negative = model.min_reward() >= 0.0;
    const bool shows_costs =
        (are_costs_positive && last.lower > 0.0) || (are_costs_negative && last.upper < 0.0);
    const bool shows_negated_costs =
        (are_costs_positive && last.lower < 0.0) || (are_costs_negative && last.upper > 0.0);
    if (shows_costs || (!shows_negated_costs && has_solved_cassandra_file(log))) {
        throw FileError(
            "APPL maximised this model's costs, since it passes over 'values: cost'. Convert the model to "
            "POMDPX, which negates them, and run pomdpsol on that");
    }
    for (Progress& progress : run.curve)
        progress.interval = {model.in_file_terms(*progress.interval.upper),
                             model.in_file_terms(*progress.interval.lower)};
}

std::vector<RunRecord> read_trace(std::string_view text) {
    const CsvRecords records(text);
    std::vector<RunRecord> runs;
    for (std::size_t row = 0; row < records.size(); ++row) {
        if (records.count(row, "format") > trace_format)
            records.fail(row, "a newer version of Boundscope wrote this trace");
        const std::string& name = records.text(row, "run");
        const Progress progress{records.number(row, "seconds").value_or(-1.0),
                                records.count(row, "iteration").value_or(0),
                                records.text(row, "phase"),
                                std::nullopt,
                                {records.value(row, "lower"), records.value(row, "upper")}};
        if (progress.seconds < 0.0) records.fail(row, "'seconds' must be 0 or more");
        if (progress.interval.gap().value_or(0.0) < 0.0) records.fail(row, "'lower' is above 'upper'");
        if (runs.empty() || runs.back().name != name || progress.seconds < runs.back().curve.back().seconds)
            runs.emplace_back().name = name;
        runs.back().curve.push_back(progress);
    }
    if (runs.empty()) throw FileError("the trace has no rows");
    return runs;
}

}  // namespace

std::string trace_text(std::span<const RunRecord> runs) {
    std::string text = "run,seconds,iteration,phase,lower,upper,format\n";
    for (const RunRecord& run : runs) {
        for (const Progress& progress : run.curve) {
            text += csv_line(std::vector{run.name, exact_text(progress.seconds),
                                         std::to_string(progress.iteration), progress.phase,
                                         csv_number(progress.interval.lower),
                                         csv_number(progress.interval.upper), std::to_string(trace_format)});
        }
    }
    return text;
}

std::vector<RunRecord> import_curves(std::string_view text, const Pomdp& model) {
    if (text.find("|LBound") != std::string_view::npos) {
        if (model.goal()) throw FileError("APPL needs a discount, so its bounds are not about a goal");
        RunRecord run = read_appl_log(text);
        if (model.values() == ValueKind::Cost) turn_into_costs(run, text, model);
        return {run};
    }
    const std::string_view header = text.substr(0, text.find('\n'));
    const auto has = [&](std::string_view column) { return header.find(column) != std::string_view::npos; };
    if (!has("seconds") || !has("lower") || !has("upper") || has("solver")) {
        throw FileError("this is neither a trace, as --trace writes, nor a log of APPL's pomdpsol");
    }
    return read_trace(text);
}

}  // namespace boundscope
