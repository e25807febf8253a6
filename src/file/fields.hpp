// A structure lists its fields in one function, which is used for saving, loading and measuring:
//
//   void fields(Fields& field) {
//     field("width", width_);   // a number, kept in the file's checksummed header
//     field("words", words_);   // an Array, kept as a section
//     field("index", index_);   // another structure; its fields become "index.<name>"
//     field.require(width_ <= 57, "width");
//   }
//
// A field that a later release adds must be `optional`, or be loaded only if `has` finds it. Older
// files then still open.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "src/file/array.hpp"
#include "src/file/extent.hpp"

namespace calzone {

// The first query, in this order, that needs a field.
enum class Use { kCount, kLocate, kExtract };

struct Field {
  std::string name;
  bool is_section = false;
  uint64_t number = 0;
  Section section = {};
  Use use = Use::kCount;
  // If set, saving reads the section's bytes from this extent instead of from memory.
  Extent extent = {};
  // A section that is never in memory as a whole.
  bool is_paged = false;

  uint64_t size() const { return is_paged ? extent.size : section.size(); }
};

class Fields {
 public:
  // For saving: records each field that is visited, and modifies none.
  Fields() = default;

  // For loading: sets each visited field from `stored`. A missing field is an error.
  explicit Fields(std::vector<Field> stored, uint32_t version = 1)
      : list_(std::move(stored)), loading_(true), version_(version) {}

  // While loading, the file's format version.
  uint32_t version() const { return version_; }

  bool loading() const { return loading_; }
  std::vector<Field> list() && { return std::move(list_); }

  // While loading: the number stored under `name`, for choosing which structure to load.
  uint64_t peek(std::string_view name) const { return find(name, false).number; }

  // The same, with a default for a file that lacks it.
  uint64_t peek(std::string_view name, uint64_t otherwise) const {
    return has(name) ? peek(name) : otherwise;
  }

  // While loading: returns which of a backend's `modes` structures the file contains. The mode is
  // stored in the field "mode". The modes of format version 1 have no such field, so the caller
  // infers the mode from the other fields and passes it as `in_version_1`.
  uint64_t peek_mode(uint64_t modes, uint64_t in_version_1) const {
    const uint64_t mode = peek("mode", in_version_1);
    require(mode < modes, "mode");
    return mode;
  }

  bool has(std::string_view name) const {
    return std::ranges::count(list_, full_name(name), &Field::name) > 0;
  }

  // Applies to the fields that follow, up to the end of the enclosing structure.
  void needed_for(Use use) { use_ = std::max(use_, use); }

  // Fails as damaged unless `sound`. A structure checks each number that controls a loop or a
  // shift, before any query uses it.
  void require(bool sound, std::string_view name) const;

  void operator()(std::string_view name, uint64_t& number);

  // A number that is stored only if it differs from its default.
  void optional(std::string_view name, uint64_t& number, uint64_t otherwise);

  // A paged section.
  void operator()(std::string_view name, Extent& extent);

  // If `copy` has a file, it contains the same bytes as the array, and saving reads them from
  // there.
  template <class T>
  void operator()(std::string_view name, Array<T>& array, const Extent& copy = {}) {
    if (loading_) {
      const Section& section = find(name, true).section;
      require(section.size() % sizeof(T) == 0, name);
      array = Array<T>(section);
    } else {
      list_.push_back({full_name(name), true, 0, array.section(), use_, copy});
    }
  }

  template <class Structure>
  requires requires(Structure& structure, Fields& field) { structure.fields(field); }
  void operator()(std::string_view name, Structure& structure) {
    std::string outer = std::exchange(prefix_, full_name(name) + ".");
    const Use outer_use = use_;
    structure.fields(*this);
    use_ = outer_use;
    prefix_ = std::move(outer);
  }

 private:
  std::string full_name(std::string_view name) const { return prefix_ + std::string(name); }
  const Field& find(std::string_view name, bool is_section) const;

  std::vector<Field> list_;
  bool loading_ = false;
  uint32_t version_ = 1;
  std::string prefix_;
  Use use_ = Use::kCount;
};

// The bytes in a structure's sections.
template <class Structure>
uint64_t section_bytes(Structure& structure) {
  Fields collector;
  structure.fields(collector);
  uint64_t total = 0;
  for (const Field& field : std::move(collector).list()) total += field.section.size();
  return total;
}

}  // namespace calzone
