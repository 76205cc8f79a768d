#pragma once

#include <span>

#include "core/generators/family.hpp"

namespace boundscope {

/// Each also takes the parameter "discount".
std::span<const Family> all_families();
const Family* find_family(std::string_view key);

/// Both throw ParameterError, also for a model that would be too large.
ModelSize generated_size(const Family& family, const ParameterTexts& given);
ModelPtr generate(const Family& family, const ParameterTexts& given);

/// The comment at the top of a generated file: what it is, whose it is, and the parameters that were given.
std::string generated_title(std::string_view name, const Family& family, const ParameterTexts& given);

/// One of the 14 models of Krale et al., 2025.
struct Benchmark {
    std::string_view key;
    std::string_view name;
    /// Null for the two floor plans, which are not bundled.
    const Family* family = nullptr;
    ParameterTexts parameters;

    std::string_view description() const;
    std::string_view source() const;
};

/// In the order of the paper's tables.
std::span<const Benchmark> all_benchmarks();
const Benchmark* find_benchmark(std::string_view key);

}  // namespace boundscope
