#include "app/python/binding/binding.hpp"

namespace boundscope::python {
namespace {

using api::Arrays;
using Matrix = Arrays::Matrix;
using GoalTuple = std::tuple<int, std::vector<std::size_t>, std::vector<std::size_t>>;

template <class Number>
py::bytearray bytes_of(const std::vector<Number>& numbers) {
    return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)};
}

/// SciPy has them in 32 bits where it can. A negative one becomes huge, and is refused as that.
std::vector<std::size_t> indices_in(const py::buffer& buffer) {
    return buffer.request().itemsize == 4 ? numbers_in<std::int32_t, std::size_t>(buffer)
                                          : numbers_in<std::int64_t, std::size_t>(buffer);
}

/// It leaves them empty, since a copy would take as long as all the rest.
std::vector<Matrix> taken_from(const py::list& matrices) {
    std::vector<Matrix> all;
    for (const py::handle matrix : matrices) all.push_back(std::move(matrix.cast<Matrix&>()));
    return all;
}

std::optional<GoalTuple> goal_in(const Arrays& arrays) {
    if (!arrays.goal) return std::nullopt;
    return GoalTuple(static_cast<int>(arrays.goal->question), arrays.goal->reach, arrays.goal->avoid);
}

void set_goal(Arrays& arrays, const GoalTuple& goal) {
    const auto& [question, reach, avoid] = goal;
    arrays.goal = {static_cast<Arrays::Goal::Question>(question), reach, avoid};
}

}  // namespace

void bind_arrays(py::module_& module) {
    py::class_<Matrix>(module, "Matrix")
        .def(py::init([](std::size_t rows, std::size_t columns, const py::buffer& offsets,
                         const py::buffer& indices, const py::buffer& values) {
            return Matrix{rows, columns, indices_in(offsets), indices_in(indices),
                          numbers_in<double>(values)};
        }))
        .def_static("from_dense",
                    [](std::size_t rows, std::size_t columns, const py::buffer& by_rows) {
                        return Matrix::from_dense(rows, columns, numbers_in<double>(by_rows));
                    })
        .def("dense", [](const Matrix& self) { return bytes_of(self.dense()); })
        .def_readonly("rows", &Matrix::rows)
        .def_readonly("columns", &Matrix::columns)
        .def_property_readonly("offsets", [](const Matrix& self) { return bytes_of(self.offsets); })
        .def_property_readonly("indices", [](const Matrix& self) { return bytes_of(self.indices); })
        .def_property_readonly("values", [](const Matrix& self) { return bytes_of(self.values); });

    py::class_<Arrays>(module, "Arrays")
        .def(py::init([](const py::list& transitions, const py::list& observations, Matrix& rewards) {
            return Arrays{taken_from(transitions), taken_from(observations), std::move(rewards)};
        }))
        .def_readonly("transitions", &Arrays::transitions)
        .def_readonly("observations", &Arrays::observations)
        .def_readonly("rewards", &Arrays::rewards)
        .def_readwrite("discount", &Arrays::discount)
        .def_readwrite("horizon", &Arrays::horizon)
        .def_property("goal", goal_in, set_goal)
        .def_readwrite("has_costs", &Arrays::has_costs)
        .def_property(
            "start", [](const Arrays& self) { return self.start; },
            [](Arrays& self, const py::buffer& start) { self.start = numbers_in<double>(start); })
        .def_readwrite("start_observations", &Arrays::start_observations)
        .def_readwrite("state_names", &Arrays::state_names)
        .def_readwrite("action_names", &Arrays::action_names)
        .def_readwrite("observation_names", &Arrays::observation_names);
}

}  // namespace boundscope::python
