#include "app/python/binding/binding.hpp"
#include "app/python/binding/waiting.hpp"

namespace boundscope::python {
namespace {

using api::Policy;

py::list nodes_of(const Policy& policy) {
    py::list nodes;
    for (const auto& [action, links] : policy.nodes()) nodes.append(py::make_tuple(action, links));
    return nodes;
}

py::list vectors_of(const Policy& policy, Steps steps) {
    py::list vectors;
    for (const auto& [action, values] : policy.vectors(steps)) vectors.append(py::make_tuple(action, values));
    return vectors;
}

py::tuple ask_policy(const Policy& policy, const std::optional<py::buffer>& belief, Steps steps,
                     const std::vector<std::pair<std::size_t, std::size_t>>& history) {
    Policy::Query query{doubles_in(belief), steps};
    for (const auto& [action, observation] : history) query.history.push_back({action, observation});
    const Policy::Advice advice = policy.ask(query);
    return py::make_tuple(advice.action, advice.value, advice.belief, advice.node, advice.has_ended,
                          text_of(advice.remark));
}

py::tuple simulate_policy(const Policy& policy, std::size_t episodes, Steps steps, std::uint64_t seed,
                          unsigned threads, std::optional<double> timeout, const Poll& wants_stop) {
    const auto [estimate, was_interrupted] = result_so_far_of(
        [&](const std::stop_token& stop) {
            return policy.simulate({episodes, steps, seed, threads, timeout, stop});
        },
        wants_stop);
    return py::make_tuple(py::make_tuple(estimate.mean, estimate.standard_error, estimate.episodes,
                                         api::key_of(estimate.stop), estimate.arrived, estimate.remark),
                          was_interrupted);
}

auto controller_of(const Policy& policy, std::size_t nodes, std::uint64_t seed, unsigned threads,
                   std::optional<double> timeout, const Poll& wants_stop) {
    return result_so_far_of(
        [&](const std::stop_token& stop) {
            return policy.controller({nodes, timeout, stop, threads, seed});
        },
        wants_stop);
}

}  // namespace

void bind_policy(py::module_& module) {
    class_with_files<Policy>(module, "Policy")
        .def_static("load", &Policy::load, WithoutGil())
        .def("model", &Policy::model)
        .def("is_controller", &Policy::is_controller)
        .def("size", &Policy::size)
        .def("value", &Policy::value)
        .def("nodes", nodes_of)
        .def("start_nodes", &Policy::start_nodes)
        .def("vectors", vectors_of)
        .def("ask", ask_policy)
        .def("action", [](const Policy& self, const py::buffer& belief,
                          Steps steps) { return self.action(doubles_in(belief), steps); })
        .def("simulate", simulate_policy)
        .def("controller", controller_of)
        .def("applied_to", &Policy::applied_to, WithoutGil());
}

}  // namespace boundscope::python
