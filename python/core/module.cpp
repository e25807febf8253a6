// The module calzone._core. python/calzone/_core.pyi lists what it has.
#include "python/core/handle.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace calzone::python;
  module.attr("version") = calzone_version();
  py::class_<Batch>(module, "Batch")
      .def(py::init<const py::tuple&>())
      .def(py::init<const py::bytes&, const py::bytes&>())
      .def(py::init<const py::bytes&, size_t, bool>())
      .def("packed", &Batch::packed)
      .def("__len__", [](const Batch& batch) { return batch.starts.size(); });
  HandleClass handle(module, "Handle");
  handle.def(py::init([](const std::string& path, const std::string& options) {
    return make_handle([&](calzone_index** index) {
      return calzone_open(c_string(path), c_string(options), index);
    });
  }));
  bind_queries(handle);
  bind_streams(module, handle);
  bind_cursor(module);
  bind_writing(module);
  module.def("with_warnings", with_warnings);
}
