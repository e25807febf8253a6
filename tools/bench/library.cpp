// Calzone's subjects. They last as long as the process, so their handles are never closed.
#include "tools/bench/library.hpp"

#include <calzone_succinct.h>
#include <dlfcn.h>

#include "tools/bench/sequence.hpp"

namespace calzone::bench {
namespace {

void* loaded_library = nullptr;

class LoadedIndex final : public Subject {
 public:
  double build(const Setup& setup) override {
    const tools::Stopwatch watch;
    require(LOADED(calzone_build_file)(setup.text_path.c_str(), setup.options.c_str(), nullptr,
                                       nullptr, &index_));
    const double seconds = watch.seconds();
    require(LOADED(calzone_save)(index_, setup.index_path.c_str()));
    return seconds;
  }

  uint64_t open(const Setup& setup) override {
    require(LOADED(calzone_open)(setup.index_path.c_str(), setup.options.c_str(), &index_));
    return LOADED(calzone_size)(index_);
  }

  void run(const Work& work, Outcome& outcome) override { run_query(index_, work, outcome); }
  uint64_t pages_read() const override { return LOADED(calzone_pages_read)(index_); }

 private:
  calzone_index* index_ = nullptr;
};

// The sequence of a file's bits or of its bytes.
template <bool kOfBits>
class LoadedSequence final : public Subject {
 public:
  uint64_t open(const Setup& setup) override {
    const char* const options = setup.options.c_str();
    if constexpr (kOfBits) {
      const auto words = read_items<uint64_t>(setup.text_path);
      require(LOADED(calzone_sequence_of_bits)(words.data(), 64 * words.size(), options, &handle_));
    } else {
      const auto bytes = read_items<uint8_t>(setup.text_path);
      require(LOADED(calzone_sequence_of_bytes)(bytes.data(), bytes.size(), options, &handle_));
    }
    return LOADED(calzone_sequence_size)(handle_);
  }

  void run(const Work& work, Outcome& outcome) override {
    const auto bind = [this](auto call) {
      return [call, handle = handle_](uint8_t symbol, uint64_t argument) {
        require(call(handle, symbol, argument, &argument));
        return argument;
      };
    };
    const auto access = [call = LOADED(calzone_sequence_access),
                         handle = handle_](uint64_t position) {
      uint8_t symbol = 0;
      require(call(handle, position, position + 1, &symbol));
      return symbol;
    };
    run_on_sequence(work, outcome, LOADED(calzone_sequence_length)(handle_), access,
                    bind(LOADED(calzone_sequence_rank)), bind(LOADED(calzone_sequence_select)));
  }

 private:
  calzone_sequence* handle_ = nullptr;
};

}  // namespace

void load_library(const std::string& path) {
  loaded_library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (loaded_library == nullptr) fail(CALZONE_ERROR_IO, dlerror());
}

void* find_function(const char* name) {
  if (loaded_library == nullptr) fail(CALZONE_ERROR_ARGUMENT, "the subject needs a library");
  void* const function = dlsym(loaded_library, name);
  if (function == nullptr) fail_lacking(name);
  return function;
}

Subjects library_subjects() {
  return {{"index", make<LoadedIndex>},
          {"bits", make<LoadedSequence<true>>},
          {"bytes", make<LoadedSequence<false>>}};
}

}  // namespace calzone::bench
