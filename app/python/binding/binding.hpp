#pragma once

#include <pybind11/functional.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <boundscope/boundscope.hpp>
#include <limits>

/// The compiled half of the Python package. It only carries values across: checks, names and documentation
/// are in the Python half.
namespace boundscope::python {

namespace py = pybind11;
using Path = std::filesystem::path;
using Steps = std::optional<std::size_t>;
using WithoutGil = py::call_guard<py::gil_scoped_release>;

void bind_arrays(py::module_& module);
void bind_model(py::module_& module);
void bind_result(py::module_& module);
void bind_policy(py::module_& module);

/// A copy, so that another thread may change the buffer once the GIL is released.
template <class Number, class Wanted = Number>
std::vector<Wanted> numbers_in(const py::buffer& buffer) {
    const py::buffer_info info = buffer.request();
    constexpr auto size = static_cast<py::ssize_t>(sizeof(Number));
    if (info.ndim != 1 || info.itemsize != size || (info.size > 1 && info.strides[0] != size) ||
        info.format.ends_with('d') != std::is_floating_point_v<Number>)
        throw py::type_error("a flat buffer of another type was expected");
    const auto* first = static_cast<const Number*>(info.ptr);
    return {first, first + info.size};
}

inline std::vector<double> doubles_in(const std::optional<py::buffer>& buffer) {
    return buffer ? numbers_in<double>(*buffer) : std::vector<double>();
}

template <class Work>
auto without_gil(Work work) {
    const py::gil_scoped_release released;
    return work();
}

/// A file's name, and so a message, need not be UTF-8.
inline py::str text_of(std::string_view bytes) {
    return py::bytes(bytes.data(), bytes.size()).attr("decode")("utf-8", "backslashreplace");
}

inline py::list texts_of(const std::vector<std::string>& all) {
    py::list texts;
    for (const std::string& bytes : all) texts.append(text_of(bytes));
    return texts;
}

/// An end that is not known is infinite.
inline std::pair<double, double> ends_of(const api::Bracket& bracket) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    return {bracket.lower.value_or(-infinity), bracket.upper.value_or(infinity)};
}

using Point = std::tuple<double, double, double>;

inline Point point_of(double seconds, const api::Bracket& bracket) {
    return std::tuple_cat(std::tuple(seconds), ends_of(bracket));
}

/// What models and policies have alike.
template <class Class>
py::class_<Class> class_with_files(py::module_& module, const char* name) {
    return py::class_<Class>(module, name)
        .def_static(
            "from_bytes", [](const std::string& bytes) { return Class::from_bytes(bytes); }, WithoutGil())
        .def("to_bytes",
             [](const Class& self) { return py::bytes(without_gil([&] { return self.to_bytes(); })); })
        .def("save", [](const Class& self,
                        const Path& path) { return texts_of(without_gil([&] { return self.save(path); })); })
        .def("warnings", [](const Class& self) { return texts_of(self.warnings()); })
        .def("observations", &Class::observations);
}

}  // namespace boundscope::python
