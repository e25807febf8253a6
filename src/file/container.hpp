// The index file: a header, a table of named fields, and their sections.
// docs/internals/file-format.md gives the layout.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "src/file/attributes.hpp"
#include "src/file/fields.hpp"

namespace calzone {

// The format version that this library writes. It also reads the earlier ones.
constexpr uint32_t kFormatVersion = 3;

// The backend name in the file of a saved sequence (calzone_succinct.h).
constexpr const char* kSequenceBackend = "sequence";

struct Container {
  std::string backend;
  uint64_t text_length = 0;
  std::vector<Field> fields;
  uint32_t version = kFormatVersion;
  // Set when a file is read. It covers the checksums of the sections, so it identifies the file.
  uint64_t header_checksum = 0;
};

template <class Structure>
Container container_of(std::string backend, uint64_t text_length, Structure& structure) {
  Fields field;
  structure.fields(field);
  return {std::move(backend), text_length, std::move(field).list()};
}

// The front of a file is everything except its paged sections. stored_size returns the bytes that
// one section occupies in the front. header_size returns the bytes of the front that belong to no
// section.
uint64_t stored_size(const Field& field);
uint64_t header_size(const Container& container);
uint64_t file_size(const Container& container);

// Passes the bytes of the file to `write`, in order. Returns the checksum of the header.
uint64_t write_container(const Container& container, const std::function<void(Bytes)>& write);
// Like write_container, but replaces the file at `path` atomically.
uint64_t save_container(const Container& container, const std::string& path,
                        const Access& access = {});

struct Image {
  Section front;
  uint64_t file_size = front.bytes.size();
  std::shared_ptr<const File> file = nullptr;  // for the paged sections
  bool is_mapped = false;
  std::string path = {};
  FileVersion version = {};
};

// load_image reads the front of a file into huge pages. map_image maps it, if the file system
// allows that. Both reject a file that is not an index before they read the rest of it.
Image load_image(const std::string& path);
Image map_image(const std::string& path);

// Whether a regular file starts with the magic bytes of an index.
bool is_index_file(const std::string& path);

// If `bytes` is an index file followed only by zeros, returns the file without the zeros. Otherwise
// returns `bytes`.
Bytes without_padding(Bytes bytes);

enum class Check { kHeader, kFront, kEverything };

// Returns a container whose fields point into `image`. Error messages use `name`, which must
// already be quoted and escaped.
Container read_container(const Image& image, Check check, std::string_view name);

}  // namespace calzone
