// The calls on an index that give their whole result at once.
#include <calzone_spans.h>

#include <span>
#include <utility>

#include "python/core/handle.hpp"

namespace calzone::python {
namespace {

// Raises the error of a call that was made with the GIL held.
void check_now(int status) {
  if (status == CALZONE_OK) return;
  const char* const message = calzone_error_message();
  raise(status == CALZONE_ERROR_ARGUMENT ? PyExc_IndexError : kind_of(status, message), message);
}

// Returns a bytearray of `number` 64-bit numbers, which fill(index, numbers) sets.
template <class Fill>
py::bytearray numbers_from(Handle& handle, size_t number, Fill fill) {
  py::bytearray bytes(nullptr, number * sizeof(uint64_t));
  auto* const numbers = reinterpret_cast<uint64_t*>(PyByteArray_AS_STRING(bytes.ptr()));
  handle.use([&](calzone_index* index, Call&) { return fill(index, numbers); });
  return bytes;
}

int add_document_number(void* all, size_t /*name*/, uint64_t which) {
  static_cast<std::vector<uint64_t>*>(all)->push_back(which);
  return CALZONE_GO_ON;
}

py::list list_of(std::span<const uint64_t> numbers) {
  py::list list;
  for (const uint64_t number : numbers) list.append(number);
  return list;
}

struct ListedSource {
  std::array<std::string, 3> strings;
  int names;
  uint64_t documents;
};

int add_source(void* all, const calzone_source* source) {
  static_cast<std::vector<ListedSource>*>(all)->push_back(
      {{source->path, source->place, source->format}, source->names, source->documents});
  return CALZONE_GO_ON;
}

void bind_sources(HandleClass& handle) {
  handle
      .def("note",
           [](Handle& own, const std::string& key) {
             std::string note;
             own.use([&](calzone_index* index, Call&) {
               const uint8_t* value = nullptr;
               size_t length = 0;
               const int status = calzone_index_note(index, c_string(key), &value, &length);
               note.assign(value, value + length);
               return status;
             });
             return text_of(note);
           })
      .def("sources", [](Handle& own) {
        std::vector<ListedSource> found;
        own.use([&](calzone_index* index, Call&) {
          return calzone_list_sources(index, "", add_source, &found);
        });
        py::list sources;
        for (const auto& [strings, names, documents] : found)
          sources.append(py::make_tuple(text_of(strings[0]), text_of(strings[1]), names,
                                        text_of(strings[2]), documents));
        return sources;
      });
}

void bind_information(HandleClass& handle) {
  handle.def("is_closed", [](const Handle& own) { return own.index == nullptr; })
      .def("is_wanted", [](const Handle& own) { return own.gate.has_waiting_change(); })
      .def("length", [](Handle& own) { return own.look(calzone_length); })
      .def("size", [](Handle& own) { return own.look(calzone_size); })
      .def("documents", [](Handle& own) { return own.look(calzone_documents); })
      .def("backend", [](Handle& own) { return text_of(own.look(calzone_backend)); })
      .def("options", [](Handle& own) { return text_of(own.look(calzone_options)); })
      .def("shards",
           [](Handle& own) {
             return own.look([](calzone_index* index) {
               py::list shards;
               for (size_t which = 0; which < calzone_shards(index); ++which) {
                 calzone_shard shard = {sizeof shard};
                 check_now(calzone_shard_info(index, which, &shard));
                 shards.append(py::make_tuple(text_of(shard.path), shard.from, shard.to,
                                              shard.removed_documents, calzone_size(shard.index)));
               }
               return shards;
             });
           })
      .def("document",
           [](Handle& own, uint64_t which) {
             return own.look([&](calzone_index* index) { return describe_document(index, which); });
           })
      .def("document_at",
           [](Handle& own, uint64_t position) {
             return own.look([&](calzone_index* index) {
               uint64_t which = 0;
               uint64_t offset = 0;
               check_now(calzone_document_at(index, position, &which, &offset));
               return which;
             });
           })
      .def("find_documents",
           [](Handle& own, const py::handle& name, const std::string& options) {
             DocumentSearch search(name, options);
             own.use([&](calzone_index* index, Call&) { return search.run(index); });
             return search.result();
           })
      .def("select", [](Handle& own, const std::string& options) {
        std::vector<uint64_t> found;
        own.use([&](calzone_index* index, Call&) {
          return calzone_select_documents(index, c_string(options), add_document_number, &found);
        });
        return list_of(found);
      });
}

void bind_changes(HandleClass& handle) {
  handle
      .def("close",
           [](Handle& own) {
             const Gate::Pass pass(own.gate, true);
             calzone_close(std::exchange(own.index, nullptr));
           })
      .def("save",
           [](Handle& own, const std::string& path) {
             own.use(
                 [&](calzone_index* index, Call&) { return calzone_save(index, c_string(path)); });
           })
      .def("add",
           [](Handle& own, const py::handle& name, const py::handle& text,
              const std::string& fields) {
             const Bytes title(name);
             const Bytes bytes(text);
             uint64_t which = 0;
             own.use(
                 [&](calzone_index* index, Call&) {
                   return calzone_add_record(index, title.chars(), title.size(), bytes.data(),
                                             bytes.size(),
                                             fields.empty() ? nullptr : c_string(fields), &which);
                 },
                 true);
             return which;
           })
      .def("remove", [](Handle& own, uint64_t which) {
        own.use([&](calzone_index* index, Call&) { return calzone_remove_document(index, which); },
                true);
      });
}

PyObject* count_one(PyObject* capsule, PyObject* pattern) {
  try {
    const Bytes bytes(pattern);
    uint64_t count = 0;
    (*static_cast<std::shared_ptr<Handle>*>(PyCapsule_GetPointer(capsule, nullptr)))
        ->use([&](calzone_index* index, Call&) {
          return calzone_count(index, bytes.data(), bytes.size(), &count);
        });
    return PyLong_FromUnsignedLongLong(count);
  } catch (py::error_already_set& error) {
    error.restore();
    return nullptr;
  } catch (const std::exception&) {
    return PyErr_NoMemory();
  }
}

// A plain function that counts in one index. pybind11's dispatch would take longer than a short
// search.
py::object counter_of(const std::shared_ptr<Handle>& handle) {
  static PyMethodDef method = {"count", count_one, METH_O, nullptr};
  if (handle == nullptr) raise(PyExc_TypeError, "counting needs an index");
  const py::capsule owner(new std::shared_ptr<Handle>(handle),
                          [](void* held) { delete static_cast<std::shared_ptr<Handle>*>(held); });
  auto function = py::reinterpret_steal<py::object>(PyCFunction_New(&method, owner.ptr()));
  if (!function) throw py::error_already_set();
  return function;
}

}  // namespace

py::object describe_document(const calzone_index* index, uint64_t which) {
  calzone_document document{};
  check_now(calzone_document_info(index, which, &document));
  if (document.is_removed != 0) return py::none();
  const uint8_t* fields = nullptr;
  size_t length = 0;
  check_now(calzone_document_note(index, which, "fields", &fields, &length));
  calzone_source source = {sizeof source};
  check_now(calzone_document_source(index, which, &source));
  return py::make_tuple(text_of({document.name, document.name_length}), document.from, document.to,
                        py::bytes(length == 0 ? "" : reinterpret_cast<const char*>(fields), length),
                        text_of(source.path));
}

int DocumentSearch::run(const calzone_index* index) {
  const char* const start = name_ ? name_->chars() : nullptr;
  const size_t length = name_ ? name_->size() : 0;
  return calzone_find_documents(index, &start, &length, name_ ? 1 : 0, options_,
                                add_document_number, &found_);
}

py::list DocumentSearch::result() const { return list_of(found_); }

void bind_queries(HandleClass& handle) {
  bind_sources(handle);
  bind_information(handle);
  bind_changes(handle);
  handle.def("counter", counter_of)
      .def("count_many",
           [](Handle& own, const Batch& batch, const std::string& options) {
             return numbers_from(
                 own, batch.starts.size(), [&](calzone_index* index, uint64_t* counts) {
                   return calzone_count_many(index, batch.starts.data(), batch.lengths.data(),
                                             batch.starts.size(), c_string(options), counts,
                                             nullptr);
                 });
           })
      .def("overlap",
           [](Handle& own, const Batch& batch, const std::string& options) {
             return numbers_from(
                 own, batch.starts.size(), [&](calzone_index* index, uint64_t* covered) {
                   return calzone_measure_overlap(index, batch.starts.data(), batch.lengths.data(),
                                                  batch.starts.size(), c_string(options), covered);
                 });
           })
      .def("extract", [](Handle& own, uint64_t from, uint64_t to) {
        if (from > to || to > own.look(calzone_length))
          raise(PyExc_IndexError, "the range does not lie within the text");
        auto bytes = py::reinterpret_steal<py::bytes>(
            PyBytes_FromStringAndSize(nullptr, static_cast<Py_ssize_t>(to - from)));
        if (!bytes) throw py::error_already_set();
        auto* const out = reinterpret_cast<uint8_t*>(PyBytes_AS_STRING(bytes.ptr()));
        own.use([&](calzone_index* index, Call&) { return calzone_extract(index, from, to, out); });
        return bytes;
      });
}

}  // namespace calzone::python
