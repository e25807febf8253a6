#include "src/file/layout.hpp"

#include <xxhash.h>

#include <algorithm>
#include <array>
#include <cstddef>

namespace calzone {
namespace {

// The first byte is not ASCII, so that no text file is mistaken for an index.
constexpr std::array<char, 8> kMagic = {'\x89', 'C', 'A', 'L', 'Z', 'O', 'N', 'E'};
constexpr uint32_t kMostFields = 1024;

struct Header {
  std::array<char, 8> magic;
  uint32_t version;
  uint32_t fields;
  uint64_t checksum;  // of the rest of the header and the table, seeded with the two above
  uint64_t file_size;
  uint64_t front_size;
  uint64_t text_length;
  std::array<char, 16> backend;
};

struct Entry {
  std::array<char, 40> name;
  uint64_t offset;    // 0 for a number
  uint64_t value;     // the number, or the section's length
  uint64_t checksum;  // of the section
};

static_assert(sizeof(Header) == kCacheLine && sizeof(Entry) == kCacheLine);

template <size_t kSize>
void set_name(std::array<char, kSize>& out, std::string_view name) {
  if (name.size() > kSize) fail(CALZONE_ERROR_INTERNAL, "the name ", name, " is too long to save");
  std::copy(name.begin(), name.end(), out.begin());
}

template <size_t kSize>
std::string get_name(const std::array<char, kSize>& name) {
  return {name.begin(), std::find(name.begin(), name.end(), '\0')};
}

uint64_t header_checksum(Bytes header_and_table) {
  const Bytes rest = header_and_table.subspan(offsetof(Header, file_size));
  const auto seed = load_unaligned<uint64_t>(&header_and_table[offsetof(Header, version)]);
  return XXH3_64bits_withSeed(rest.data(), rest.size(), seed);
}

uint64_t end_of_table(uint64_t fields) { return sizeof(Header) + fields * sizeof(Entry); }

bool starts_with_magic(Bytes start) {
  const std::string_view magic(kMagic.data(), kMagic.size());
  return !start.empty() && magic.starts_with(chars_of(start).substr(0, magic.size()));
}

Header read_header(Bytes start, std::string_view name) {
  if (start.empty()) fail(CALZONE_ERROR_NOT_AN_INDEX, name, " is empty, not a Calzone index");
  if (!starts_with_magic(start)) {
    fail(CALZONE_ERROR_NOT_AN_INDEX, name,
         " is not a Calzone index. If it is a text, or was saved by an original Pizza&Chili "
         "library, build the index again from the text");
  }
  if (start.size() < sizeof(Header)) fail_damaged(name, "it is cut short inside its header");
  const auto header = load_unaligned<Header>(start.data());
  if (header.version > kFormatVersion) {
    fail(CALZONE_ERROR_VERSION, name, " is in format version ", header.version,
         ", and this library reads up to version ", kFormatVersion, "; use a later Calzone");
  }
  if (header.version == 0 || header.fields > kMostFields)
    fail_damaged(name, "its header is invalid");
  return header;
}

// `start` must include the table, unless the file is too short for that.
Header header_with_sound_table(Bytes start, std::string_view name) {
  const Header header = read_header(start, name);
  if (start.size() < end_of_table(header.fields))
    fail_damaged(name, "it is cut short inside its header");
  if (header_checksum(start.first(end_of_table(header.fields))) != header.checksum) {
    fail_damaged(name, "the checksum of its header does not match");
  }
  return header;
}

}  // namespace

Layout::Layout(Container saved)
    : container(std::move(saved)), table_end(end_of_table(container.fields.size())) {
  uint64_t next = table_end;
  const auto place = [&](bool is_paged) {
    for (Field& field : container.fields) {
      if (!field.is_section || field.is_paged != is_paged) continue;
      field.extent = {nullptr, next, field.size()};
      field.section = {};
      next += round_up(field.extent.size, kCacheLine);
    }
  };
  place(false);
  place_end(next, std::ranges::any_of(container.fields, &Field::is_paged));
  next = front_size;
  place(true);
  file_size = next;
}

// The line of zeros after the sections is the readable line that Array relies on.
void Layout::place_end(uint64_t sections_end, bool has_pages) {
  blocks_end = sections_end + kCacheLine;
  sums_end = blocks_end + (has_block_sums() ? blocks() * sizeof(BlockSum) : 0);
  front_size = round_up(sums_end, has_pages ? kDiskBlock : kCacheLine);
}

Layout::Layout(Bytes start, uint64_t size, std::string_view name) : file_size(size) {
  const Header header = header_with_sound_table(start, name);
  if (size != header.file_size) {
    fail_damaged(name, size < header.file_size ? "it is cut short to " : "it has grown to ", size,
                 " bytes, but was saved with ", header.file_size);
  }
  table_end = end_of_table(header.fields);
  if (header.text_length > kMaxTextLength || header.front_size % kCacheLine != 0 ||
      header.front_size <= table_end || header.front_size > size) {
    fail_damaged(name, "its header is invalid");
  }
  container = {get_name(header.backend), header.text_length, {}, header.version, header.checksum};
  container.fields.reserve(header.fields);
  // The byte ranges that no section has used yet, in the front and after it.
  Range rest = {table_end, header.front_size - kCacheLine};
  Range paged_rest = {header.front_size, size};
  for (uint64_t i = 0; i < header.fields; ++i) {
    const auto entry = load_unaligned<Entry>(start.data() + end_of_table(i));
    if (entry.offset == 0) {
      container.fields.push_back({.name = get_name(entry.name), .number = entry.value});
      continue;
    }
    const bool is_paged = entry.offset >= header.front_size;
    Range& room = is_paged ? paged_rest : rest;
    if (entry.offset != room.begin || entry.value > room.size() ||
        (is_paged && (entry.offset | entry.value) % kDiskBlock != 0)) {
      fail_damaged(name, "its table of sections is invalid");
    }
    container.fields.push_back({.name = get_name(entry.name),
                                .is_section = true,
                                .extent = {nullptr, entry.offset, entry.value, entry.checksum},
                                .is_paged = is_paged});
    room.begin += round_up(entry.value, kCacheLine);
  }
  place_end(rest.begin, std::ranges::any_of(container.fields, &Field::is_paged));
  if (front_size != header.front_size || !paged_rest.empty())
    fail_damaged(name, "its table of sections is invalid");
}

Buffer<uint8_t> Layout::encode() {
  Buffer<uint8_t> bytes(table_end);
  uint8_t* out = bytes.data() + sizeof(Header);
  for (const Field& field : container.fields) {
    Entry entry = {{}, 0, field.number, 0};
    if (field.is_section)
      entry = {{}, field.extent.offset, field.extent.size, field.extent.checksum};
    set_name(entry.name, field.name);
    std::memcpy(std::exchange(out, out + sizeof entry), &entry, sizeof entry);
  }
  Header header = {.magic = kMagic,
                   .version = container.version,
                   .fields = static_cast<uint32_t>(container.fields.size()),
                   .file_size = file_size,
                   .front_size = front_size,
                   .text_length = container.text_length};
  set_name(header.backend, container.backend);
  std::memcpy(bytes.data(), &header, sizeof header);
  container.header_checksum = header.checksum = header_checksum(bytes.span());
  std::memcpy(bytes.data(), &header, sizeof header);
  return bytes;
}

Container Layout::filled(const std::function<Section(Range)>& section,
                         const std::shared_ptr<const File>& file, std::string_view name) const {
  Container result = container;
  for (Field& field : result.fields) {
    if (field.is_paged && file == nullptr) {
      fail(CALZONE_ERROR_UNSUPPORTED, name,
           " contains an index that lives on disk, which can be opened only from a regular file");
    }
    if (field.is_paged) {
      field.extent.file = file;
    } else if (field.is_section) {
      field.section = section({field.extent.offset, field.extent.offset + field.extent.size});
    }
  }
  return result;
}

std::vector<uint8_t> read_start(const File& file, std::string_view name) {
  std::vector<uint8_t> start(sizeof(Header));
  start.resize(file.read(start));
  start.resize(end_of_table(read_header(start, name).fields));
  start.resize(sizeof(Header) + file.read(std::span(start).subspan(sizeof(Header))));
  header_with_sound_table(start, name);
  return start;
}

uint64_t header_checksum_in(Bytes header) { return load_unaligned<Header>(header.data()).checksum; }

Bytes without_padding(Bytes bytes) {
  if (bytes.size() < sizeof(Header) || !starts_with_magic(bytes)) return bytes;
  const uint64_t size = load_unaligned<Header>(bytes.data()).file_size;
  return size >= sizeof(Header) && size < bytes.size() && all_zero(bytes.subspan(size))
             ? bytes.first(size)
             : bytes;
}

bool is_index_file(const std::string& path) {
  std::array<uint8_t, kMagic.size()> start{};
  File::open(path).read(start);
  return starts_with_magic(start);
}

}  // namespace calzone
