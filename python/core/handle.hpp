// An open index, as Python holds it.
#pragma once

#include <optional>

#include "python/core/calls.hpp"

namespace calzone::python {

struct Handle {
  explicit Handle(calzone_index* open) : index(open) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { calzone_close(index); }

  void require_open() const {
    if (index == nullptr) raise(PyExc_ValueError, "the index is closed");
  }

  // Runs work(index, call) without the GIL. `work` returns a status.
  template <class Work>
  void use(Work work, bool changes = false, const std::atomic<bool>* stop = nullptr) {
    const Gate::Pass pass(gate, changes);
    require_open();
    version += changes ? 1 : 0;
    Call call(stop);
    call.run([&] { return work(index, call); });
  }

  // For the calls that take constant time, which keep the GIL.
  template <class Work>
  auto look(Work work) {
    const Gate::Pass pass(gate, false);
    require_open();
    return work(index);
  }

  calzone_index* index;
  Gate gate;
  uint64_t version = 0;  // the number of changes so far
};

using HandleClass = py::class_<Handle, std::shared_ptr<Handle>>;

// Runs make(pointer that receives the index) without the GIL.
template <class Make>
std::shared_ptr<Handle> make_handle(Make make) {
  auto handle = std::make_shared<Handle>(nullptr);
  Call().run([&] { return make(&handle->index); });
  return handle;
}

// Returns the name, the start, the end, the JSON fields and the source of a document, or None if it
// was removed.
py::object describe_document(const calzone_index* index, uint64_t which);

// A call of calzone_find_documents, for one name or for None.
class DocumentSearch {
 public:
  DocumentSearch(const py::handle& name, const std::string& options)
      : name_(name.is_none() ? std::nullopt : std::optional<Bytes>(name)),
        options_(c_string(options)) {}

  int run(const calzone_index* index);
  py::list result() const;

 private:
  std::optional<Bytes> name_;
  const char* options_;
  std::vector<uint64_t> found_;
};

void bind_queries(HandleClass& handle);
void bind_streams(py::module_& module, HandleClass& handle);
void bind_cursor(py::module_& module);
void bind_writing(py::module_& module);

}  // namespace calzone::python
