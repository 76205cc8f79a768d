#include "app/python/binding/binding.hpp"

PYBIND11_MODULE(_core, module) {
    using namespace boundscope::python;
    // It lives as long as the process, so that no destructor runs after the interpreter has ended.
    static const py::handle error = PyErr_NewExceptionWithDoc(
        "boundscope.Error", "Everything that Boundscope refuses. Its text gives the place and the cause.",
        PyExc_ValueError, nullptr);
    module.attr("Error") = error;
    py::register_local_exception_translator([](std::exception_ptr thrown) {
        try {
            if (thrown) std::rethrow_exception(std::move(thrown));
        } catch (const boundscope::api::Error& refusal) {
            PyErr_SetObject(error.ptr(), text_of(refusal.what()).ptr());
        }
    });

    module.def("version", &boundscope::api::version);
    bind_arrays(module);
    bind_model(module);
    bind_result(module);
    bind_policy(module);
}
