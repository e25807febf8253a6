// The index file: a header, a table of named fields, and their sections. docs/file-format.md gives
// the layout.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "src/store/fields.hpp"

namespace calzone {

constexpr uint32_t kFormatVersion = 1;

struct Container {
  std::string backend;
  uint64_t text_length = 0;
  std::vector<Field> fields;
};

// The bytes that a section takes in the file, and all the other bytes of the file.
uint64_t stored_size(const Field& field);
uint64_t header_size(const Container& container);

// Hands the bytes of the file to `write`, in order.
void write_container(const Container& container, const std::function<void(Bytes)>& write);

enum class Check { kHeader, kEverything };

// Fields that view `image`. Errors call the file `name`, which is ready to print.
Container read_container(const Section& image, Check check, std::string_view name);

// The whole file in huge-page memory. What is not an index is refused before it is read.
Section load_image(const std::string& path);
Section map_image(const std::string& path);

}  // namespace calzone
