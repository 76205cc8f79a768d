#include "core/run/paper_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "core/formats/text/csv.hpp"
#include "core/formats/text/words.hpp"
#include "core/generators/catalogue.hpp"

namespace boundscope {
namespace {

std::string published(std::string_view benchmark, std::string_view column) {
    static const std::vector<CsvRow> rows = parse_csv(
#include "paper_figures.inc"
    );
    const std::vector<std::string>& header = rows.front().fields;
    const auto place = static_cast<std::size_t>(std::ranges::find(header, column) - header.begin());
    for (const CsvRow& row : rows) {
        if (row.fields.front() == benchmark && place < row.fields.size()) return row.fields[place];
    }
    return {};
}

}  // namespace

std::string benchmark_key_of(std::string_view model) {
    const std::string file = std::filesystem::path(model).filename();
    const std::string_view stem = std::string_view(file).substr(0, file.find('.'));
    for (const Benchmark& benchmark : all_benchmarks()) {
        if (equal_ignoring_case(stem, benchmark.key)) return std::string(benchmark.key);
    }
    return {};
}

std::string paper_figure(std::string_view benchmark, BoundKind bound, std::optional<SolverKind> solver,
                         std::string_view quantity) {
    return published(benchmark, fmt::format("{}{}{} {}", solver ? info_of(*solver).key : "",
                                            solver ? ":" : "", info_of(bound).key, quantity));
}

std::string paper_belief_count(std::string_view benchmark, std::string_view set) {
    return published(benchmark, set);
}

bool has_benchmark_size(std::string_view benchmark, std::size_t states, std::size_t actions) {
    const Benchmark* known = find_benchmark(benchmark);
    if (known == nullptr) return false;
    if (known->family == nullptr) return actions == 4 && states == (benchmark == "pentagon" ? 212 : 1052);
    const ModelSize size = generated_size(*known->family, known->parameters);
    return states == size.states && actions == size.actions;
}

}  // namespace boundscope
