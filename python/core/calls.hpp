// Calls the C interfaces from Python. It releases the GIL, handles Ctrl-C, and turns warnings and
// errors into Python's.
#pragma once

#include <calzone_input.h>
#include <pybind11/pybind11.h>

#include <atomic>
#include <chrono>
#include <string>
#include <vector>

namespace calzone::python {

namespace py = pybind11;

[[noreturn]] void raise(PyObject* kind, const std::string& message);

// Calls a Python function from within a callback of a library. The caller holds the GIL.
py::object call_back(py::handle function, const py::tuple& arguments);

// Returns function(), and the list of the warnings that the libraries gave on this thread
// meanwhile. They are not issued. Python's own way to catch warnings is not safe with threads.
py::tuple with_warnings(const py::function& function);

// One call into a library. It is made and destroyed with the GIL held.
class Call {
 public:
  // The call is cancelled once `stop` is set.
  explicit Call(const std::atomic<bool>* stop = nullptr) : stop_(stop) {}

  // Runs `work` without the GIL. Raises a Python exception unless `work` returns CALZONE_OK.
  template <class Work>
  void run(Work work) {
    begin();
    int status = CALZONE_ERROR_MEMORY;
    try {
      status = work();
    } catch (const std::exception&) {
      failure_ = std::current_exception();
    }
    end(status);
  }

  // For a callback: runs `work` with the GIL, and returns a calzone_answer. An exception stops the
  // call, and is raised at its end.
  template <class Work>
  int with_gil(Work work) {
    if (failure_) return CALZONE_STOP;
    take_gil();
    bool goes_on = false;
    try {
      goes_on = work();
    } catch (const std::exception&) {
      failure_ = std::current_exception();
    }
    state_ = PyEval_SaveThread();
    return goes_on ? CALZONE_GO_ON : CALZONE_STOP;
  }

  // A calzone_on_progress, whose context is a Python function or None.
  static int report_progress(void* function, const char* stage, uint64_t done, uint64_t total);

 private:
  static void listen(Call* call);
  static int poll(void* call);
  void begin();
  void take_gil();
  void end(int status);

  const std::atomic<bool>* stop_;
  Call* outer_ = nullptr;
  PyThreadState* state_ = nullptr;
  std::exception_ptr failure_;
  std::vector<std::string> warnings_;
  std::chrono::steady_clock::time_point next_look_;
};

// A readers-writer lock: many threads may read an object, or one may change it. The GIL guards the
// counts. A waiting thread can be interrupted.
class Gate {
 public:
  class Pass {
   public:
    Pass(Gate& gate, bool changes);
    Pass(const Pass&) = delete;
    Pass& operator=(const Pass&) = delete;
    ~Pass();

   private:
    Gate& gate_;
    bool changes_;
    Pass* outer_;
  };

  bool has_waiting_change() const { return waiting_ > 0; }

 private:
  // Resets the counts after a fork, since the threads that held the lock do not exist in the child.
  void forget_other_processes();

  int readers_ = 0;
  int waiting_ = 0;
  bool is_changing_ = false;
  uint64_t forks_ = 0;
};

// Returns the exception class for an error of the library.
PyObject* kind_of(int status, std::string_view message);

// Decodes UTF-8 with surrogateescape, so that any bytes survive, as in file names.
py::str text_of(std::string_view bytes);

// The bytes of a str, or of a buffer with one row of unsigned bytes. They cannot change while this
// object exists.
class Bytes {
 public:
  explicit Bytes(const py::handle& given);

  // Views a bytes object or a valid str without copying it. Returns false for anything else.
  static bool view(PyObject* given, const uint8_t*& data, size_t& size);

  const uint8_t* data() const { return data_; }
  const char* chars() const { return reinterpret_cast<const char*>(data_); }
  size_t size() const { return size_; }

 private:
  py::object owner_;
  const uint8_t* data_ = nullptr;
  size_t size_ = 0;
};

// Patterns, as calzone_batch.h takes them.
struct Batch {
  explicit Batch(const py::tuple& patterns);
  // The patterns are concatenated in `data`, and their lengths are 64-bit numbers.
  Batch(const py::bytes& data, const py::bytes& packed_lengths);
  // Rows of one width. NumPy pads strings with zero bytes.
  Batch(const py::bytes& data, size_t width, bool is_padded);

  // Returns the arguments for the second constructor.
  py::tuple packed() const;

  py::object owner;
  std::vector<Bytes> converted;
  std::vector<const uint8_t*> starts;
  std::vector<size_t> lengths;
};

// Fails if the text contains a zero byte, which would end the C string early.
const char* c_string(const std::string& text);

}  // namespace calzone::python
