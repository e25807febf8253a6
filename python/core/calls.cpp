#include "python/core/calls.hpp"

#include <pthread.h>
#include <unistd.h>

#include <cstring>
#include <thread>
#include <utility>

namespace calzone::python {
namespace {

thread_local Call* current_call = nullptr;
thread_local Gate::Pass* current_pass = nullptr;
thread_local py::list* caught_warnings = nullptr;
uint64_t forks = 0;
[[maybe_unused]] const int kForksAreCounted = pthread_atfork(nullptr, nullptr, [] { ++forks; });

// While the interpreter shuts down, it ends a thread that asks for the GIL by unwinding its stack.
// That would abort, so the thread sleeps instead.
template <class PythonCall>
auto sleep_if_ended(PythonCall call) {
  try {
    return call();
  } catch (...) {
    for (;;) pause();
  }
}

void restore_thread(PyThreadState* state) {
  sleep_if_ended([&] { PyEval_RestoreThread(state); });
}

void check_signals() {
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

void sleep_briefly() {
  PyThreadState* const state = PyEval_SaveThread();
  std::this_thread::sleep_for(std::chrono::microseconds(200));
  restore_thread(state);
  check_signals();
}

bool is_row_of_bytes(PyObject* object) {
  Py_buffer view;
  if (PyObject_GetBuffer(object, &view, PyBUF_FULL_RO) != 0) {
    PyErr_Clear();
    return false;
  }
  const std::string_view format = view.format == nullptr ? "B" : view.format;
  const bool is_row =
      view.ndim == 1 && view.itemsize == 1 && (format.ends_with('B') || format.ends_with('c'));
  PyBuffer_Release(&view);
  return is_row;
}

}  // namespace

PyObject* kind_of(int status, std::string_view message) {
  const auto ends_with_cause = [&](int number) { return message.ends_with(std::strerror(number)); };
  switch (status) {
    case CALZONE_ERROR_MEMORY: return PyExc_MemoryError;
    case CALZONE_ERROR_IO:
      return ends_with_cause(ENOENT)   ? PyExc_FileNotFoundError
             : ends_with_cause(EACCES) ? PyExc_PermissionError
                                       : PyExc_OSError;
    case CALZONE_ERROR_DAMAGED: return PyExc_OSError;
    case CALZONE_ERROR_UNSUPPORTED: return PyExc_NotImplementedError;
    case CALZONE_ERROR_LIMIT: return PyExc_OverflowError;
    case CALZONE_ERROR_CANCELLED:
    case CALZONE_ERROR_INTERNAL: return PyExc_RuntimeError;
    default: return PyExc_ValueError;
  }
}

void raise(PyObject* kind, const std::string& message) {
  PyErr_SetObject(kind, text_of(message).ptr());
  throw py::error_already_set();
}

py::object call_back(py::handle function, const py::tuple& arguments) {
  PyObject* const result =
      sleep_if_ended([&] { return PyObject_CallObject(function.ptr(), arguments.ptr()); });
  if (result == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

py::tuple with_warnings(const py::function& function) {
  py::list caught;
  struct Catching {
    py::list* outer;
    ~Catching() { caught_warnings = outer; }
  } const catching = {std::exchange(caught_warnings, &caught)};
  return py::make_tuple(call_back(function, py::tuple()), caught);
}

py::str text_of(std::string_view bytes) {
  PyObject* const text =
      PyUnicode_DecodeUTF8(bytes.data(), static_cast<Py_ssize_t>(bytes.size()), "surrogateescape");
  if (text == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(text);
}

const char* c_string(const std::string& text) {
  if (text.find('\0') != std::string::npos)
    throw std::invalid_argument("a path or an option cannot contain a zero byte");
  return text.c_str();
}

void Call::listen(Call* call) {
  const calzone_on_warning keep = [](void* own, const char* message) {
    static_cast<Call*>(own)->warnings_.emplace_back(message);
  };
  current_call = call;
  calzone_set_poll_callback(call == nullptr ? nullptr : poll, call);
  calzone_set_warning_callback(call == nullptr ? nullptr : keep, call);
}

// Taking the GIL may mean waiting for another thread, so it is seldom done. Only the main thread
// gets signals.
int Call::poll(void* call) {
  Call& own = *static_cast<Call*>(call);
  if (own.failure_ || (own.stop_ != nullptr && *own.stop_)) return CALZONE_STOP;
  const auto now = std::chrono::steady_clock::now();
  if (now < own.next_look_) return CALZONE_GO_ON;
  const bool is_first = own.next_look_.time_since_epoch().count() == 0;
  own.next_look_ = now + std::chrono::milliseconds(50);
  if (is_first || gettid() != getpid()) return CALZONE_GO_ON;
  return own.with_gil([] {
    check_signals();
    return true;
  });
}

int Call::report_progress(void* function, const char* stage, uint64_t done, uint64_t total) {
  if (function == Py_None) return poll(current_call);
  return current_call->with_gil([&] {
    call_back(static_cast<PyObject*>(function), py::make_tuple(stage, done, total));
    check_signals();
    return true;
  });
}

void Call::begin() {
  outer_ = current_call;
  listen(this);
  state_ = PyEval_SaveThread();
}

void Call::take_gil() { restore_thread(state_); }

void Call::end(int status) {
  take_gil();
  listen(outer_);
  if (failure_) std::rethrow_exception(failure_);
  const std::string cause = status == CALZONE_OK ? "" : calzone_error_message();
  for (const std::string& warning : std::exchange(warnings_, {})) {
    if (caught_warnings != nullptr) {
      caught_warnings->append(text_of(warning));
    } else if (PyErr_WarnEx(PyExc_UserWarning, warning.c_str(), 2) != 0) {
      throw py::error_already_set();
    }
  }
  if (status != CALZONE_OK) raise(kind_of(status, cause), cause);
}

void Gate::forget_other_processes() {
  if (std::exchange(forks_, forks) == forks) return;
  readers_ = waiting_ = 0;
  if (is_changing_) waiting_ = -1;
  is_changing_ = false;
}

Gate::Pass::Pass(Gate& gate, bool changes) : gate_(gate), changes_(changes), outer_(current_pass) {
  for (const Pass* held = outer_; held != nullptr; held = held->outer_) {
    if (&held->gate_ == &gate)
      raise(PyExc_RuntimeError, "this thread is already inside another call on the same object");
  }
  gate.forget_other_processes();
  if (gate.waiting_ < 0)
    raise(PyExc_RuntimeError, "the process was forked during a change to this object");
  gate.waiting_ += changes ? 1 : 0;
  try {
    while (gate.is_changing_ || (changes ? gate.readers_ : gate.waiting_) > 0) sleep_briefly();
  } catch (const std::exception&) {
    gate.waiting_ -= changes ? 1 : 0;
    throw;
  }
  gate.waiting_ -= changes ? 1 : 0;
  gate.readers_ += changes ? 0 : 1;
  gate.is_changing_ = changes;
  current_pass = this;
}

Gate::Pass::~Pass() {
  current_pass = outer_;
  gate_.readers_ -= changes_ ? 0 : 1;
  gate_.is_changing_ = false;
}

bool Bytes::view(PyObject* given, const uint8_t*& data, size_t& size) {
  Py_ssize_t length = 0;
  const char* start = nullptr;
  if (PyBytes_Check(given)) {
    start = PyBytes_AS_STRING(given);
    length = PyBytes_GET_SIZE(given);
  } else if (PyUnicode_Check(given) &&
             (start = PyUnicode_AsUTF8AndSize(given, &length)) == nullptr) {
    PyErr_Clear();
  }
  data = reinterpret_cast<const uint8_t*>(start);
  size = static_cast<size_t>(length);
  return start != nullptr;
}

Bytes::Bytes(const py::handle& given) : owner_(py::reinterpret_borrow<py::object>(given)) {
  PyObject* const object = given.ptr();
  if (view(object, data_, size_)) return;
  if (!PyUnicode_Check(object) && !is_row_of_bytes(object)) {
    const py::object type = py::module_::import("calzone._arguments").attr("type_of")(given);
    raise(PyExc_TypeError,
          "expected str, bytes or a 1-D uint8 array, not " + type.cast<std::string>());
  }
  owner_ = py::reinterpret_steal<py::object>(
      PyUnicode_Check(object) ? PyUnicode_AsEncodedString(object, "utf-8", "surrogateescape")
                              : PyBytes_FromObject(object));
  if (!owner_) throw py::error_already_set();
  view(owner_.ptr(), data_, size_);
}

Batch::Batch(const py::tuple& patterns)
    : owner(patterns), starts(patterns.size()), lengths(patterns.size()) {
  for (size_t at = 0; at < starts.size(); ++at) {
    PyObject* const one = PyTuple_GET_ITEM(patterns.ptr(), at);
    if (Bytes::view(one, starts[at], lengths[at])) continue;
    starts[at] = converted.emplace_back(one).data();
    lengths[at] = converted.back().size();
  }
}

Batch::Batch(const py::bytes& data, const py::bytes& packed_lengths) : owner(data) {
  const Bytes all(data);
  const Bytes numbers(packed_lengths);
  lengths.resize(numbers.size() / sizeof(size_t));
  if (!lengths.empty())
    std::memcpy(lengths.data(), numbers.data(), lengths.size() * sizeof(size_t));
  starts.reserve(lengths.size());
  size_t used = 0;
  for (const size_t length : lengths) {
    if (length > all.size() - used)
      throw std::invalid_argument("the lengths add up to more than the size of the bytes");
    starts.push_back(all.data() + std::exchange(used, used + length));
  }
}

Batch::Batch(const py::bytes& data, size_t width, bool is_padded) : owner(data) {
  const Bytes all(data);
  if (width == 0) throw std::invalid_argument("the patterns are empty");
  starts.resize(all.size() / width);
  lengths.resize(starts.size(), width);
  for (size_t at = 0; at < starts.size(); ++at) {
    starts[at] = all.data() + at * width;
    while (is_padded && lengths[at] > 0 && starts[at][lengths[at] - 1] == 0) --lengths[at];
  }
}

py::tuple Batch::packed() const {
  std::string data;
  for (size_t at = 0; at < starts.size(); ++at)
    data.append(reinterpret_cast<const char*>(starts[at]), lengths[at]);
  return py::make_tuple(py::bytes(data), py::bytes(reinterpret_cast<const char*>(lengths.data()),
                                                   lengths.size() * sizeof(size_t)));
}

}  // namespace calzone::python
