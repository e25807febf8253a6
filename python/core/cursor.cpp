// A cursor, which fails cleanly once its index has been closed or changed.
#include <array>

#include "python/core/handle.hpp"

namespace calzone::python {
namespace {

class Cursor {
 public:
  explicit Cursor(std::shared_ptr<Handle> handle) : handle_(std::move(handle)) {}
  Cursor(const Cursor&) = delete;
  Cursor& operator=(const Cursor&) = delete;
  ~Cursor() { calzone_cursor_close(cursor_); }

  static std::unique_ptr<Cursor> open(const std::shared_ptr<Handle>& handle) {
    if (handle == nullptr) raise(PyExc_TypeError, "a cursor needs an index");
    auto made = std::make_unique<Cursor>(handle);
    handle->use([&](calzone_index* index, Call&) {
      made->version_ = handle->version;
      return calzone_cursor_open(index, &made->cursor_);
    });
    return made;
  }

  std::unique_ptr<Cursor> copy() {
    auto made = std::make_unique<Cursor>(handle_);
    made->version_ = version_;
    use([&] { return calzone_cursor_copy(cursor_, &made->cursor_); });
    return made;
  }

  size_t extend(int side, const py::handle& text) {
    const Bytes bytes(text);
    size_t taken = 0;
    use([&] { return calzone_cursor_extend(cursor_, side, bytes.data(), bytes.size(), &taken); });
    return taken;
  }

  uint64_t count() {
    uint64_t found = 0;
    use([&] {
      found = calzone_cursor_count(cursor_);
      return CALZONE_OK;
    });
    return found;
  }

  py::list extensions(int side) {
    std::array<uint64_t, 256> counts{};
    use([&] { return calzone_cursor_extensions(cursor_, side, counts.data()); });
    py::list list;
    for (const uint64_t one : counts) list.append(one);
    return list;
  }

 private:
  template <class Work>
  void use(Work work) {
    const Gate::Pass pass(gate_, true);
    handle_->use([&](calzone_index*, Call&) {
      if (handle_->version != version_)
        throw std::runtime_error("the index has changed since the cursor was made");
      return work();
    });
  }

  std::shared_ptr<Handle> handle_;
  uint64_t version_ = 0;
  calzone_cursor* cursor_ = nullptr;
  Gate gate_;
};

}  // namespace

void bind_cursor(py::module_& module) {
  py::class_<Cursor>(module, "Cursor")
      .def(py::init(&Cursor::open))
      .def("copy", &Cursor::copy)
      .def("extend", &Cursor::extend)
      .def("count", &Cursor::count)
      .def("extensions", &Cursor::extensions);
}

}  // namespace calzone::python
