// The header and the field table of an index file, which say where everything else lies.
// docs/internals/file-format.md describes them.
#pragma once

#include "src/base/error.hpp"
#include "src/file/container.hpp"

namespace calzone {

// The first format version whose blocks have checksums.
constexpr uint32_t kFirstBlockSumsVersion = 3;

// The front of a file is everything except its paged sections.
struct Layout {
  // Its sections have no bytes. Each has an `extent` without a file.
  Container container;
  uint64_t table_end = 0;
  // The end of the sections and of the line of zeros after them. The blocks' checksums start here.
  uint64_t blocks_end = 0;
  uint64_t sums_end = 0;
  uint64_t front_size = 0;
  uint64_t file_size = 0;

  // Places the sections of a container. Their checksums stay unset.
  explicit Layout(Container saved);
  // Parses and checks `start`, which has the header and the table, unless the file is too short.
  // Messages use `name`, which must already be quoted and escaped.
  Layout(Bytes start, uint64_t size, std::string_view name);

  bool has_block_sums() const { return container.version >= kFirstBlockSumsVersion; }
  bool has_pages() const { return file_size > front_size; }
  uint64_t blocks() const { return divide_up(blocks_end, kCheckedBlock); }
  Range block(uint64_t number) const {
    return {number * kCheckedBlock, std::min((number + 1) * kCheckedBlock, blocks_end)};
  }

  // Returns the header and the table, and sets the container's header checksum.
  Buffer<uint8_t> encode();

  // Returns the container with section(bytes in the file) for each section of the front. `file` has
  // the paged sections.
  Container filled(const std::function<Section(Range)>& section,
                   const std::shared_ptr<const File>& file, std::string_view name) const;

 private:
  void place_end(uint64_t sections_end, bool has_pages);
};

// Reads the header and the table from the start of a file or pipe, and checks their checksum.
std::vector<uint8_t> read_start(const File& file, std::string_view name);

// Returns the checksum that the first cache line of a file states.
uint64_t header_checksum_in(Bytes header);

// Whether a regular file starts with the magic bytes of an index.
bool is_index_file(const std::string& path);

// If `bytes` is an index file followed only by zeros, returns the file without the zeros. Otherwise
// returns `bytes`.
Bytes without_padding(Bytes bytes);

template <class... Parts>
[[noreturn]] void fail_damaged(std::string_view name, const Parts&... parts) {
  fail(CALZONE_ERROR_DAMAGED, name, " is damaged: ", parts...);
}

// Returns load(). An error about its fields gains the file's name.
template <class Load>
auto naming_damage(std::string_view name, Load load) {
  try {
    return load();
  } catch (const Error& error) {
    if (error.code() != CALZONE_ERROR_DAMAGED || std::string_view(error.what()).starts_with(name))
      throw;
    fail_damaged(name, error.what());
  }
}

}  // namespace calzone
