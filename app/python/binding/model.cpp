#include "app/python/binding/binding.hpp"
#include "app/python/binding/waiting.hpp"

namespace boundscope::python {
namespace {

using api::Model;
using Constants = std::map<std::string, std::string>;

template <auto Read>
Model read_model(const std::string& source, const Constants& constants, const std::string& property) {
    return whole_result_of([&](const std::stop_token& stop) {
        return Read(source, {constants, property, stop});
    });
}

auto run_model(const Model& model, api::Options options, const std::optional<Path>& certificate,
               const std::function<bool(std::vector<Point>)>& poll) {
    Mailbox<Point> mailbox;
    options.on_progress = [&](double seconds, const api::Bracket& bracket) {
        mailbox.post(point_of(seconds, bracket));
    };
    const auto work = [&](const std::stop_token& stop) {
        options.stop = stop;
        return certificate ? model.prove(options, *certificate) : model.run(options);
    };
    return result_so_far_of(work, [&] { return poll(mailbox.take()); });
}

py::tuple tuple_of(const api::Sweep::Point& point) {
    const auto [lower, upper] = ends_of(point.bracket);
    return py::make_tuple(point.at, lower, upper, point.stop ? api::key_of(*point.stop) : "", point.action,
                          point.is_proven, point.unchanged, text_of(point.remark));
}

py::list tuples_of(const std::vector<api::Sweep::Point>& points) {
    py::list tuples;
    for (const api::Sweep::Point& point : points) tuples.append(tuple_of(point));
    return tuples;
}

py::tuple sweep_model(const Model& model, const std::optional<Model>& other, const std::string& varied,
                      double from, double to, Steps steps, const std::optional<Path>& results,
                      api::Options options, const std::function<bool(py::list)>& poll) {
    Mailbox<api::Sweep::Point> mailbox;
    const api::Sweep sweep{
        varied, from, to, steps, results.value_or(Path()), [&](const api::Sweep::Point& point) {
            mailbox.post(point);
        }};
    const auto work = [&](const std::stop_token& stop) {
        options.stop = stop;
        return other ? model.blend(*other, sweep, options) : model.sweep(sweep, options);
    };
    const auto [points, was_interrupted] =
        result_so_far_of(work, [&] { return poll(tuples_of(mailbox.take())); });
    return py::make_tuple(tuples_of(points), was_interrupted);
}

auto verify_model(const Model& model, const Path& certificate) {
    return ends_of(
        whole_result_of([&](const std::stop_token& stop) { return model.verify(certificate, {}, stop); }));
}

}  // namespace

void bind_model(py::module_& module) {
    py::class_<api::Options>(module, "Options")
        .def(py::init([](std::string bound, std::string solver, std::optional<double> precision,
                         bool absolute, std::optional<double> timeout, std::optional<std::size_t> memory,
                         std::optional<std::uint64_t> max_iterations, unsigned threads, std::uint64_t seed) {
            return api::Options{std::move(bound), std::move(solver), {},      precision, absolute, timeout,
                                memory,           max_iterations,    threads, seed};
        }));

    class_with_files<Model>(module, "Model")
        .def_static("open", read_model<Model::open_with>)
        .def_static("parse", read_model<Model::parse_with>)
        .def_static("from_arrays", &Model::from_arrays, WithoutGil())
        .def("arrays", &Model::arrays, WithoutGil())
        .def("save_workspace",
             [](const Model& self, const Path& path) { return texts_of(self.save_workspace(path)); })
        .def("name", [](const Model& self) { return text_of(self.name()); })
        .def("state_count", &Model::state_count)
        .def("action_count", &Model::action_count)
        .def("observation_count", &Model::observation_count)
        .def("states", &Model::states)
        .def("actions", &Model::actions)
        .def("labels", &Model::labels)
        .def("is_available", &Model::is_available)
        .def("discount", &Model::discount)
        .def("horizon", &Model::horizon)
        .def("has_costs", &Model::has_costs)
        .def("with_objective",
             [](const Model& self, std::optional<double> discount, Steps horizon,
                const std::optional<py::buffer>& terminal_values, std::vector<std::size_t> reach,
                std::vector<std::size_t> avoid) {
                 return self.with_objective(
                     {discount, horizon, doubles_in(terminal_values), std::move(reach), std::move(avoid)});
             })
        .def("with_start",
             [](const Model& self, const py::buffer& belief) { return self.with_start(doubles_in(belief)); })
        .def("objective_text", &Model::objective_text)
        .def("value_noun", &Model::value_noun)
        .def("minimises", &Model::minimises)
        .def("start", &Model::start)
        .def("observation_chances",
             [](const Model& self, const py::buffer& belief, std::size_t action) {
                 return self.observation_chances(doubles_in(belief), action);
             })
        .def("update",
             [](const Model& self, const py::buffer& belief, std::size_t action, std::size_t observation) {
                 return self.update(doubles_in(belief), action, observation);
             })
        .def("run", run_model)
        .def("sweep", sweep_model)
        .def("verify", verify_model);
}

}  // namespace boundscope::python
