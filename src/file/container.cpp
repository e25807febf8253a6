#include "src/file/container.hpp"

#include <xxhash.h>

#include <algorithm>
#include <array>
#include <cstddef>

#include "src/base/bits.hpp"
#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/base/range.hpp"
#include "src/file/atomic_file.hpp"
#include "src/file/collector.hpp"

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

uint64_t checksum(Bytes bytes) {
  constexpr uint64_t kAtOnce = 64 * kMiB;
  if (bytes.size() <= kAtOnce) return XXH3_64bits(bytes.data(), bytes.size());
  RunningChecksum running;
  for (uint64_t done = 0; done < bytes.size(); done += kAtOnce) {
    check_cancelled();
    running.add(bytes.subspan(done, std::min(kAtOnce, bytes.size() - done)));
  }
  return running.value();
}

uint64_t header_checksum(Bytes header_and_table) {
  const Bytes rest = header_and_table.subspan(offsetof(Header, file_size));
  const auto seed = load_unaligned<uint64_t>(&header_and_table[offsetof(Header, version)]);
  return XXH3_64bits_withSeed(rest.data(), rest.size(), seed);
}

uint64_t table_end(uint64_t fields) { return sizeof(Header) + fields * sizeof(Entry); }

bool all_zero(Bytes bytes) {
  return std::all_of(bytes.begin(), bytes.end(), [](uint8_t byte) { return byte == 0; });
}

bool starts_with_magic(Bytes start) {
  const std::string_view magic(kMagic.data(), kMagic.size());
  return !start.empty() && magic.starts_with(chars_of(start).substr(0, magic.size()));
}

template <class... Parts>
[[noreturn]] void damaged(std::string_view name, const Parts&... parts) {
  fail(CALZONE_ERROR_DAMAGED, name, " is damaged: ", parts...);
}

Header read_header(Bytes start, std::string_view name) {
  if (start.empty()) fail(CALZONE_ERROR_NOT_AN_INDEX, name, " is empty, not a Calzone index");
  if (!starts_with_magic(start)) {
    fail(CALZONE_ERROR_NOT_AN_INDEX, name,
         " is not a Calzone index. If it is a text, or was saved by an original Pizza&Chili "
         "library, build the index again from the text");
  }
  if (start.size() < sizeof(Header)) damaged(name, "it is cut short inside its header");
  const auto header = load_unaligned<Header>(start.data());
  if (header.version > kFormatVersion) {
    fail(CALZONE_ERROR_VERSION, name, " is in format version ", header.version,
         ", and this library reads up to version ", kFormatVersion, "; use a later Calzone");
  }
  if (header.version == 0 || header.fields > kMostFields) damaged(name, "its header is invalid");
  return header;
}

Field read_section(const Entry& entry, const Section& front, Check check, std::string_view name) {
  Field field{.name = get_name(entry.name), .is_section = true};
  field.section = {front.bytes.subspan(entry.offset, entry.value), front.owner};
  const Bytes padding = front.bytes.subspan(entry.offset, stored_size(field)).subspan(entry.value);
  if (check != Check::kHeader &&
      (checksum(field.section.bytes) != entry.checksum || !all_zero(padding))) {
    damaged(name, "the checksum of its section ", escaped(field.name), " does not match");
  }
  return field;
}

Field read_paged(const Entry& entry, const Image& image, Check check, std::string_view name) {
  if (image.file == nullptr) {
    fail(CALZONE_ERROR_UNSUPPORTED, name,
         " contains an index that lives on disk, which can be opened only from a regular file");
  }
  const Extent extent = {image.file, entry.offset, entry.value, entry.checksum};
  if (check == Check::kEverything) read_checked(extent, [](Bytes) {});
  return {.name = get_name(entry.name), .is_section = true, .extent = extent, .is_paged = true};
}

uint64_t sections_end(const Container& container) {
  uint64_t end = table_end(container.fields.size());
  for (const Field& field : container.fields) end += stored_size(field);
  return end;
}

// The front ends with a cache line of zeros, which is the readable line that Array relies on.
uint64_t front_size(const Container& container) {
  const bool has_pages = std::ranges::any_of(container.fields, &Field::is_paged);
  return round_up(sections_end(container) + kCacheLine, has_pages ? kDiskBlock : kCacheLine);
}

Buffer<uint8_t> header_and_table(const Container& container) {
  Buffer<uint8_t> bytes(table_end(container.fields.size()));
  uint64_t offset = bytes.size();
  uint64_t paged_offset = front_size(container);
  uint8_t* out = bytes.data() + sizeof(Header);
  for (const Field& field : container.fields) {
    Entry entry{{}, 0, field.number, 0};
    if (field.is_section) {
      uint64_t& next = field.is_paged ? paged_offset : offset;
      entry = {{},
               next,
               field.size(),
               field.extent.file ? field.extent.checksum : checksum(field.section.bytes)};
      next += round_up(field.size(), kCacheLine);
    }
    set_name(entry.name, field.name);
    std::memcpy(out, &entry, sizeof entry);
    out += sizeof entry;
  }
  const auto fields = static_cast<uint32_t>(container.fields.size());
  Header header{kMagic,
                container.version,
                fields,
                0,
                paged_offset,
                front_size(container),
                container.text_length,
                {}};
  set_name(header.backend, container.backend);
  std::memcpy(bytes.data(), &header, sizeof header);
  header.checksum = header_checksum(bytes.span());
  std::memcpy(bytes.data(), &header, sizeof header);
  return bytes;
}

// `start` must include the table, unless the file is too short for that.
Header header_with_sound_table(Bytes start, std::string_view name) {
  const Header header = read_header(start, name);
  if (start.size() < table_end(header.fields)) damaged(name, "it is cut short inside its header");
  if (header_checksum(start.first(table_end(header.fields))) != header.checksum) {
    damaged(name, "the checksum of its header does not match");
  }
  return header;
}

Header checked_header(const Image& image, std::string_view name) {
  const Bytes bytes = image.front.bytes;
  const Header header = header_with_sound_table(bytes, name);
  if (image.file_size != header.file_size) {
    damaged(name, image.file_size < header.file_size ? "it is cut short to " : "it has grown to ",
            image.file_size, " bytes, but was saved with ", header.file_size);
  }
  if (header.text_length > kMaxTextLength || header.front_size % kCacheLine != 0 ||
      header.front_size <= table_end(header.fields) || header.front_size > bytes.size()) {
    damaged(name, "its header is invalid");
  }
  return header;
}

// Reads the header and the table.
std::vector<uint8_t> read_start(const File& file, std::string_view name) {
  std::vector<uint8_t> start(sizeof(Header));
  start.resize(file.read(start));
  start.resize(table_end(read_header(start, name).fields));
  start.resize(sizeof(Header) + file.read(std::span(start).subspan(sizeof(Header))));
  return start;
}

Image open_image(const std::string& path, bool map) {
  const auto file = std::make_shared<File>(File::open(path));
  const auto size = file->size();
  const std::vector<uint8_t> start = read_start(*file, in_quotes(path));
  const uint64_t stated = header_with_sound_table(start, in_quotes(path)).front_size;
  const uint64_t front = std::min(size.value_or(0), std::max<uint64_t>(stated, start.size()));
  if (!size) {
    Collector whole(in_quotes(path));
    whole.append(start);
    whole.append_all(*file);
    return {Section::of(std::move(whole).held())};
  }
  const std::optional<Section> mapped = map ? file->map(front) : std::nullopt;
  Image image = {mapped ? *mapped : file->load(front),
                 *size,
                 front < *size ? file : nullptr,
                 mapped.has_value(),
                 path,
                 file->version()};
  if (image.file != nullptr) file->spare_descriptor();
  return image;
}

}  // namespace

uint64_t stored_size(const Field& field) {
  return round_up(field.section.bytes.size(), kCacheLine);
}

uint64_t header_size(const Container& container) {
  return table_end(container.fields.size()) + front_size(container) - sections_end(container);
}

uint64_t file_size(const Container& container) {
  uint64_t size = front_size(container);
  for (const Field& field : container.fields) size += field.is_paged ? field.size() : 0;
  return size;
}

uint64_t write_container(const Container& container, const std::function<void(Bytes)>& write) {
  const Buffer<uint8_t> start = header_and_table(container);
  write(start.span());
  for (const Field& field : container.fields) {
    if (field.is_paged) continue;
    field.extent.file ? read_checked(field.extent, write) : write(field.section.bytes);
    write({kNothing, stored_size(field) - field.size()});
  }
  write(Buffer<uint8_t>(front_size(container) - sections_end(container)).span());
  for (const Field& field : container.fields) {
    if (field.is_paged) read_checked(field.extent, write);
  }
  return load_unaligned<Header>(start.data()).checksum;
}

uint64_t save_container(const Container& container, const std::string& path, const Access& access) {
  AtomicFile out(path, access);
  const uint64_t checksum =
      write_container(container, [&](Bytes bytes) { out.file().write(bytes); });
  out.commit();
  return checksum;
}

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

Image load_image(const std::string& path) { return open_image(path, false); }
Image map_image(const std::string& path) { return open_image(path, true); }

Container read_container(const Image& image, Check check, std::string_view name) {
  const Header header = checked_header(image, name);
  const Bytes front = image.front.bytes.first(header.front_size);
  Container container{
      get_name(header.backend), header.text_length, {}, header.version, header.checksum};
  // The byte ranges that no section has used yet, in the front and after it.
  Range rest = {table_end(header.fields), front.size() - kCacheLine};
  Range paged_rest = {front.size(), header.file_size};
  for (uint64_t i = 0; i < header.fields; ++i) {
    const auto entry = load_unaligned<Entry>(front.data() + table_end(i));
    if (entry.offset == 0) {
      container.fields.push_back({.name = get_name(entry.name), .number = entry.value});
      continue;
    }
    const bool is_paged = entry.offset >= front.size();
    Range& room = is_paged ? paged_rest : rest;
    if (entry.offset != room.begin || entry.value > room.size() ||
        (is_paged && (entry.offset | entry.value) % kDiskBlock != 0)) {
      damaged(name, "its table of sections is invalid");
    }
    container.fields.push_back(is_paged ? read_paged(entry, image, check, name)
                                        : read_section(entry, image.front, check, name));
    room.begin += round_up(entry.value, kCacheLine);
  }
  if (front_size(container) != front.size() || !paged_rest.empty())
    damaged(name, "its table of sections is invalid");
  if (check != Check::kHeader && !all_zero(front.subspan(rest.begin)))
    damaged(name, "the padding after its sections is not zero");
  return container;
}

}  // namespace calzone
