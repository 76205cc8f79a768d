#pragma once

#include "core/formats/model_file.hpp"
#include "core/generators/family.hpp"

namespace boundscope {

/// The model that a sweep starts from, with what is needed to make it again with other numbers.
/// `{name, {model}}` is enough for the discount, the horizon and blends.
struct SweepBase {
    std::string name;
    /// Its model is as written, and not posed.
    LoadResult loaded;
    /// Of a PRISM model.
    std::shared_ptr<const std::string> text = {};
    ModelChoices choices = {};
    /// Of a generated one.
    const Family* family = nullptr;
    ParameterTexts parameters = {};
};

/// For a text that has been read. A generated one is known by its title, unless it has been edited since.
SweepBase sweep_base_of(std::string name, std::string text, const ModelChoices& choices, LoadResult loaded);

/// `name` is a file, a bundled model or a family. If `varied` is a constant that has no value, it gets
/// `from`; and if it is the discount or the horizon, listed properties are set aside. After an error it has
/// no model.
SweepBase open_sweep_base(const std::string& name, LoadControl control = {}, std::string_view varied = {},
                          double from = 0.0);

/// A number that a sweep can vary.
struct SweptQuantity {
    enum class Kind { Constant, Parameter, Discount, Horizon };
    Kind kind = Kind::Discount;
    /// As a flag spells it, and as people read it.
    std::string name;
    std::string title;
    bool is_whole = false;
    double least = -1e15;
    double most = 1e15;
    /// Of a constant or a parameter, in the base.
    std::optional<double> value = {};
};

/// The model's own first. One of those may be called "discount" or "horizon", and then takes that name's
/// place.
std::vector<SweptQuantity> quantities_of(const SweepBase& base);

/// The base with another value for a constant or a parameter. Throws std::invalid_argument with the cause.
/// Null after a stop.
ModelPtr model_with(const SweepBase& base, const SweptQuantity& quantity, double value,
                    const std::stop_token& stop, const LoadLimit& memory);

}  // namespace boundscope
