#include "src/file/fields.hpp"

#include "src/base/error.hpp"

namespace calzone {

void Fields::require(bool sound, std::string_view name) const {
  if (!sound) fail(CALZONE_ERROR_DAMAGED, "its field ", full_name(name), " is invalid");
}

void Fields::operator()(std::string_view name, uint64_t& number) {
  if (loading_) {
    number = peek(name);
  } else {
    list_.push_back({.name = full_name(name), .number = number, .use = use_});
  }
}

void Fields::optional(std::string_view name, uint64_t& number, uint64_t otherwise) {
  if (loading_) {
    number = peek(name, otherwise);
  } else if (number != otherwise) {
    (*this)(name, number);
  }
}

void Fields::operator()(std::string_view name, Extent& extent) {
  if (loading_) {
    require(find(name, true).is_paged, name);
    extent = find(name, true).extent;
  } else {
    list_.push_back({full_name(name), true, 0, {}, use_, extent, true});
  }
}

const Field& Fields::find(std::string_view name, bool is_section) const {
  const std::string wanted = full_name(name);
  for (const Field& field : list_) {
    if (field.name == wanted && field.is_section == is_section) return field;
  }
  fail(CALZONE_ERROR_DAMAGED, "its field ", wanted, " is missing");
}

}  // namespace calzone
