// The content of an index file: named fields, which are numbers and sections. layout.hpp places
// them in the file, and index_file.hpp opens it.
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

uint64_t file_size(const Container& container);

// Passes the bytes of the file to `write`, in order. Returns the checksum of the header.
uint64_t write_container(const Container& container, const std::function<void(Bytes)>& write);
// Like write_container, but replaces the file at `path` atomically.
uint64_t save_container(const Container& container, const std::string& path,
                        const Access& access = {});

// Checks all of a file that is in memory, and returns a container whose fields point into it. Error
// messages use `name`, which must already be quoted and escaped.
Container read_container(const Section& file, std::string_view name);

}  // namespace calzone
