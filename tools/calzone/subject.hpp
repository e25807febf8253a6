// The index under test in `validate`: a Calzone index, or an index from any Pizza&Chili library.
#pragma once

#include <interface.h>

#include <optional>

#include "tools/calzone/client.hpp"
#include "tools/common/scratch_file.hpp"

namespace calzone::tools {

// A Pizza&Chili library, as a file that can be loaded. An archive is linked first.
class Library {
 public:
  explicit Library(std::string name);

  const std::string& name() const { return name_; }
  std::string path() const;

 private:
  std::string name_;
  std::optional<ScratchFile> linked_;
};

// Each call throws the library's message if it fails.
class Subject {
 public:
  // The caller keeps ownership of the index.
  explicit Subject(const Handle& index) : index_(index.get()), ours_(index.get()) {}
  // Loads a library and indexes a copy of the text. Neither is ever freed.
  Subject(const Library& library, std::string_view text, std::string options);

  // Fails unless the library loads and has the classic calls.
  static void check_library(const Library& library) { load(library); }

  bool only_counts() const;
  uint64_t length() const;
  uint64_t count(std::string_view pattern) const;
  // Returns nothing for an external library, which has no batch call.
  std::vector<uint64_t> count_batch(std::span<const std::string> patterns) const;
  // Returns up to `most` positions in ascending order. An external library cannot stop early, so it
  // returns nothing if `count` exceeds `most`.
  std::optional<std::vector<uint64_t>> locate(std::string_view pattern, uint64_t count,
                                              uint64_t most) const;
  std::vector<std::string> display(std::string_view pattern, uint64_t context) const;
  std::string extract(Range range) const;

 private:
  struct Calls {
    decltype(&::error_index) error_index = ::error_index;
    decltype(&::build_index) build_index = ::build_index;
    decltype(&::get_length) get_length = ::get_length;
    decltype(&::count) count = ::count;
    decltype(&::locate) locate = ::locate;
    decltype(&::extract) extract = ::extract;
    decltype(&::display) display = ::display;
  };

  static Calls load(const Library& library);
  void require(int status) const;

  Calls calls_;
  void* index_ = nullptr;
  const calzone_index* ours_ = nullptr;
};

}  // namespace calzone::tools
