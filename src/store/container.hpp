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

// The latest that this library reads. A file is written in the lowest version that can hold it.
constexpr uint32_t kFormatVersion = 2;

// What a saved sequence of calzone_succinct.h has in the place of a backend's name.
constexpr const char* kSequenceBackend = "sequence";

struct Container {
  std::string backend;
  uint64_t text_length = 0;
  std::vector<Field> fields;
  uint32_t version = 1;
  // Of a file that was read. It covers the checksums of the sections, so it identifies the file.
  uint64_t header_checksum = 0;
};

template <class Structure>
Container container_of(std::string backend, uint64_t text_length, Structure& structure) {
  Fields field;
  structure.fields(field);
  const uint32_t version = field.version();
  return {std::move(backend), text_length, std::move(field).list(), version};
}

// The bytes of memory that a section takes, and that all the rest of the file's front takes. The
// front is the whole file but for paged sections.
uint64_t stored_size(const Field& field);
uint64_t header_size(const Container& container);
uint64_t file_size(const Container& container);

// Hands the bytes of the file to `write`, in order. Gives the checksum of its header.
uint64_t write_container(const Container& container, const std::function<void(Bytes)>& write);
// The same to a file, which is replaced all at once.
uint64_t save_container(const Container& container, const std::string& path);

struct Image {
  Section front;
  uint64_t file_size = front.bytes.size();
  std::shared_ptr<const File> file = nullptr;  // for the paged sections
  bool is_mapped = false;
  std::string path = {};
  FileVersion version = {};
};

// In huge-page memory, or mapped where the file system allows that. What is not an index is refused
// before it is read.
Image load_image(const std::string& path);
Image map_image(const std::string& path);

// Whether a regular file starts as an index does.
bool is_index_file(const std::string& path);

// The file that `bytes` start with, if only zeros follow it; otherwise all of them.
Bytes without_padding(Bytes bytes);

enum class Check { kHeader, kFront, kEverything };

// Fields that view `image`. Errors call the file `name`, which is ready to print.
Container read_container(const Image& image, Check check, std::string_view name);

}  // namespace calzone
