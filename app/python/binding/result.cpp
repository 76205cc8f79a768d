#include "app/python/binding/binding.hpp"

namespace boundscope::python {
namespace {

using api::Result;

std::vector<Point> curve_of(const Result& result) {
    std::vector<Point> points;
    for (const auto& [seconds, bracket] : result.curve()) points.push_back(point_of(seconds, bracket));
    return points;
}

auto action_brackets_of(const Result& result, const py::buffer& belief, Steps steps) {
    const Result::ActionBrackets all =
        without_gil([&, dense = doubles_in(belief)] { return result.action_brackets(dense, steps); });
    std::map<std::size_t, std::pair<double, double>> ends;
    for (const auto& [action, bracket] : all.brackets) ends[action] = ends_of(bracket);
    return std::pair(ends, all.proven_best);
}

}  // namespace

void bind_result(py::module_& module) {
    py::class_<Result>(module, "Result")
        .def("bracket", [](const Result& self) { return ends_of(self.bracket()); })
        .def("relative_gap", &Result::relative_gap)
        .def("seconds", &Result::seconds)
        .def("iterations", &Result::iterations)
        .def("stop", &Result::stop)
        .def("method", &Result::method)
        .def("remark", &Result::remark)
        .def("curve", curve_of)
        .def("model", &Result::model)
        .def("bound_at",
             [](const Result& self, const py::buffer& belief) { return self.bound_at(doubles_in(belief)); })
        .def("action_brackets", action_brackets_of)
        .def("greedy_policy", &Result::greedy_policy, WithoutGil())
        .def("has_policy", &Result::has_policy)
        .def("policy", &Result::policy);
}

}  // namespace boundscope::python
