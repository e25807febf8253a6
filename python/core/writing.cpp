// Building, changing, joining and updating indexes.
#include <utility>

#include "python/core/handle.hpp"

namespace calzone::python {
namespace {

class Paths {
 public:
  explicit Paths(const py::list& paths) {
    for (const py::handle path : paths) strings_.push_back(path.cast<std::string>());
    for (const std::string& path : strings_) starts_.push_back(c_string(path));
  }

  const char* const* data() const { return starts_.data(); }
  size_t size() const { return starts_.size(); }

 private:
  std::vector<std::string> strings_;
  std::vector<const char*> starts_;
};

// The destination of documents: a writer, or a builder of an index in memory.
class Sink {
 public:
  Sink(const std::string& path, bool is_new, const std::string& options, py::object progress)
      : progress_(std::move(progress)) {
    Call().run([&] {
      if (path.empty()) return calzone_builder_open(c_string(options), &held_.builder);
      return (is_new ? calzone_writer_create : calzone_writer_open)(
          c_string(path), c_string(options), Call::report_progress, progress_.ptr(), &held_.writer);
    });
  }

  uint64_t shard_size() const { return calzone_writer_shard_size(held_.writer); }

  void begin_document(const py::handle& name) {
    const Bytes bytes(name);
    use([&] {
      return held_.builder != nullptr
                 ? calzone_builder_begin_document(held_.builder, bytes.chars(), bytes.size())
                 : calzone_writer_begin_document(held_.writer, bytes.chars(), bytes.size());
    });
  }

  void append(const py::handle& text) {
    const Bytes bytes(text);
    use([&] {
      return held_.builder != nullptr
                 ? calzone_builder_append(held_.builder, bytes.data(), bytes.size())
                 : calzone_writer_append(held_.writer, bytes.data(), bytes.size());
    });
  }

  // These two need a writer.
  void note(const std::string& key, const py::handle& value) {
    put_note(calzone_writer_note, key, value);
  }
  void index_note(const std::string& key, const py::handle& value) {
    put_note(calzone_writer_index_note, key, value);
  }

  void read(const py::list& inputs, const std::string& options) {
    const Paths paths(inputs);
    use([&] {
      return calzone_write_inputs(held_.writer, paths.data(), paths.size(), c_string(options));
    });
  }

  // Returns the number that the next document gets in the index that is being changed.
  uint64_t next_number() {
    const Gate::Pass pass(gate_, false);
    const calzone_index* const index = calzone_writer_index(held_.writer);
    return std::max<uint64_t>(calzone_documents(index), calzone_length(index) > 0 ? 1 : 0);
  }

  // These two look at the index that is being changed.
  py::list find_documents(const py::handle& name, const std::string& options) {
    DocumentSearch search(name, options);
    use([&] { return search.run(calzone_writer_index(held_.writer)); });
    return search.result();
  }
  py::object document(uint64_t which) {
    const Gate::Pass pass(gate_, false);
    return describe_document(calzone_writer_index(held_.writer), which);
  }

  void remove(uint64_t which) {
    use([&] { return calzone_writer_remove(held_.writer, which); });
  }
  void commit() {
    use([&] { return calzone_writer_commit(held_.writer); });
  }

  std::shared_ptr<Handle> finish() {
    const Gate::Pass pass(gate_, true);
    return make_handle([&](calzone_index** index) {
      return calzone_builder_finish(held_.builder, Call::report_progress, progress_.ptr(), index);
    });
  }

  void close() {
    use([&] {
      held_.close();
      return CALZONE_OK;
    });
  }

 private:
  struct Held {
    calzone_writer* writer = nullptr;
    calzone_builder* builder = nullptr;

    void close() {
      calzone_writer_close(std::exchange(writer, nullptr));
      calzone_builder_close(std::exchange(builder, nullptr));
    }
    ~Held() { close(); }
  };

  template <class Work>
  void use(Work work) {
    const Gate::Pass pass(gate_, true);
    Call().run(work);
  }

  void put_note(decltype(calzone_writer_note)* put, const std::string& key,
                const py::handle& value) {
    const Bytes bytes(value);
    use([&] { return put(held_.writer, c_string(key), bytes.data(), bytes.size()); });
  }

  py::object progress_;
  Held held_;
  Gate gate_;
};

struct Listed {
  std::string path;
  uint64_t number;
  bool flag;
};

// Runs work(list to fill), and returns the list's entries as tuples.
template <class Work>
py::list listing(Work work) {
  std::vector<Listed> all;
  Call().run([&] { return work(&all); });
  py::list list;
  for (const Listed& one : all)
    list.append(py::make_tuple(text_of(one.path), one.number, one.flag));
  return list;
}

int add_listed_file(void* all, const char* path, uint64_t size, int is_named) {
  static_cast<std::vector<Listed>*>(all)->push_back({path, size, is_named != 0});
  return CALZONE_GO_ON;
}

int add_change(void* all, int change, const char* path) {
  return add_listed_file(all, path, change, 0);
}

// Returns the record's name, text and other fields.
py::tuple read_record(const py::bytes& json, const std::string& recipe,
                      const std::string& options) {
  struct Parts {
    std::string name;
    std::string text;
    std::string fields;
  } parts;
  const calzone_receiver receiver = {
      sizeof receiver,
      &parts,
      [](void* own, const char* name, size_t length) -> int {
        static_cast<Parts*>(own)->name.assign(name, length);
        return CALZONE_GO_ON;
      },
      [](void* own, const uint8_t* bytes, size_t length) -> int {
        static_cast<Parts*>(own)->text.append(reinterpret_cast<const char*>(bytes), length);
        return CALZONE_GO_ON;
      },
      nullptr,
      [](void* own, const char* /*key*/, const uint8_t* value, size_t length) -> int {
        static_cast<Parts*>(own)->fields.assign(value, value + length);
        return CALZONE_GO_ON;
      }};
  const Bytes bytes(json);
  Call().run([&] {
    return calzone_read_record(bytes.chars(), bytes.size(), c_string(recipe), c_string(options),
                               &receiver);
  });
  return py::make_tuple(py::bytes(parts.name), py::bytes(parts.text), py::bytes(parts.fields));
}

}  // namespace

void bind_writing(py::module_& module) {
  py::class_<Sink>(module, "Sink")
      .def(py::init<const std::string&, bool, const std::string&, py::object>())
      .def("begin_document", &Sink::begin_document)
      .def("append", &Sink::append)
      .def("note", &Sink::note)
      .def("index_note", &Sink::index_note)
      .def("read", &Sink::read)
      .def("shard_size", &Sink::shard_size)
      .def("next_number", &Sink::next_number)
      .def("find_documents", &Sink::find_documents)
      .def("document", &Sink::document)
      .def("remove", &Sink::remove)
      .def("commit", &Sink::commit)
      .def("finish", &Sink::finish)
      .def("close", &Sink::close);
  module.def("join",
             [](const py::list& inputs, const std::string& path, const std::string& options) {
               const Paths paths(inputs);
               Call().run([&] {
                 return calzone_join(paths.data(), paths.size(), c_string(path), c_string(options),
                                     Call::report_progress, Py_None);
               });
             });
  module.def("upgrade", [](const std::string& path) {
    uint64_t files = 0;
    Call().run(
        [&] { return calzone_upgrade(c_string(path), Call::report_progress, Py_None, &files); });
    return files;
  });
  module.def("list_inputs", [](const py::list& inputs, const std::string& options) {
    const Paths paths(inputs);
    return listing([&](void* all) {
      return calzone_list_inputs(paths.data(), paths.size(), c_string(options), add_listed_file,
                                 all);
    });
  });
  module.def("read_record", read_record);
  module.def("verify", [](const std::string& path) {
    Call().run([&] { return calzone_verify(c_string(path)); });
  });
  module.def("find_changes", [](const std::string& path, const std::string& options) {
    return listing([&](void* all) {
      return calzone_find_changes(c_string(path), c_string(options), add_change, all);
    });
  });
  module.def("update", [](const std::string& path, const std::string& options) {
    return listing([&](void* all) {
      return calzone_update(c_string(path), c_string(options), Call::report_progress, Py_None,
                            add_change, all);
    });
  });
}

}  // namespace calzone::python
