#pragma once

#include <calzone.h>

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "src/base/bytes.hpp"
#include "tools/common/program.hpp"

namespace calzone::tools {

struct CloseIndex {
  void operator()(calzone_index* index) const { calzone_close(index); }
};

using Handle = std::unique_ptr<calzone_index, CloseIndex>;

// Returns the index that `call` stores through its argument. It works with both C interfaces.
template <class Pointer = calzone_index*, class Call>
Handle make_handle(Call call) {
  Pointer index = nullptr;
  check(call(&index));
  return Handle(static_cast<calzone_index*>(index));
}

// Builds an index without taking ownership of the text, even if the options say free_text.
inline Handle build_borrowing(Bytes text, const std::string& options,
                              calzone_on_progress progress = nullptr, void* context = nullptr) {
  return make_handle([&](calzone_index** index) {
    return calzone_build(text.data(), text.size(), ("free_text=0 " + options).c_str(), progress,
                         context, index);
  });
}

inline uint64_t file_size_of(const Handle& index) {
  uint64_t size = 0;
  check(calzone_file_size(index.get(), &size));
  return size;
}

inline uint64_t count_one(const Handle& index, std::string_view pattern) {
  uint64_t count = 0;
  check(calzone_count(index.get(), bytes_of(pattern).data(), pattern.size(), &count));
  return count;
}

// Strings as the arrays of pointers and lengths that the C interface takes.
template <class Byte>
struct StringArrays {
  std::vector<const Byte*> starts;
  std::vector<size_t> lengths;

  explicit StringArrays(std::span<const std::string> strings) {
    for (const std::string& one : strings) {
      starts.push_back(reinterpret_cast<const Byte*>(one.data()));
      lengths.push_back(one.size());
    }
  }
};

inline std::vector<uint64_t> count_all(const Handle& index, std::span<const std::string> patterns) {
  const StringArrays<uint8_t> arrays(patterns);
  std::vector<uint64_t> counts(patterns.size());
  check(calzone_count_batch(index.get(), arrays.starts.data(), arrays.lengths.data(), counts.size(),
                            counts.data()));
  return counts;
}

// Fails now if a build would refuse these options.
inline void check_options(const std::string& options) { build_borrowing({}, options); }

}  // namespace calzone::tools
