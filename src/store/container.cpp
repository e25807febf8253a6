#include "src/store/container.hpp"

#include <xxhash.h>

#include <algorithm>
#include <array>
#include <cstddef>

#include "src/base/bits.hpp"
#include "src/base/error.hpp"
#include "src/store/file.hpp"

namespace calzone {
namespace {

// The first byte is not text, so that no text is taken for an index.
constexpr std::array<char, 8> kMagic = {'\x89', 'C', 'A', 'L', 'Z', 'O', 'N', 'E'};
constexpr uint32_t kMostFields = 1024;

struct Header {
  std::array<char, 8> magic;
  uint32_t version;
  uint32_t fields;
  uint64_t checksum;  // of the rest of the header, and the table
  uint64_t file_size;
  uint64_t text_length;
  std::array<char, 24> backend;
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

uint64_t checksum(Bytes bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

uint64_t header_checksum(Bytes header_and_table) {
  return checksum(header_and_table.subspan(offsetof(Header, file_size)));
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
  if (header.version == 0 || header.fields > kMostFields) damaged(name, "its header is not sound");
  return header;
}

Field read_section(const Entry& entry, const Section& image, Check check, std::string_view name) {
  Field field{.name = get_name(entry.name), .is_section = true};
  field.section = {image.bytes.subspan(entry.offset, entry.value), image.owner};
  const Bytes padding = image.bytes.subspan(entry.offset, stored_size(field)).subspan(entry.value);
  if (check == Check::kEverything &&
      (checksum(field.section.bytes) != entry.checksum || !all_zero(padding))) {
    damaged(name, "the checksum of its section ", escaped(field.name), " does not match");
  }
  return field;
}

}  // namespace

uint64_t stored_size(const Field& field) {
  return round_up(field.section.bytes.size(), kCacheLine);
}

// The file ends with a line of zeros, which is the readable line that Array promises.
uint64_t header_size(const Container& container) {
  return table_end(container.fields.size()) + kCacheLine;
}

void write_container(const Container& container, const std::function<void(Bytes)>& write) {
  const Buffer<uint8_t> front(table_end(container.fields.size()));
  uint64_t offset = front.size();
  uint8_t* out = front.data() + sizeof(Header);
  for (const Field& field : container.fields) {
    Entry entry{{}, 0, field.number, 0};
    if (field.is_section) {
      entry = {{}, offset, field.section.bytes.size(), checksum(field.section.bytes)};
    }
    set_name(entry.name, field.name);
    std::memcpy(out, &entry, sizeof entry);
    out += sizeof entry;
    offset += stored_size(field);
  }
  const auto fields = static_cast<uint32_t>(container.fields.size());
  Header header{kMagic, kFormatVersion, fields, 0, offset + kCacheLine, container.text_length, {}};
  set_name(header.backend, container.backend);
  std::memcpy(front.data(), &header, sizeof header);
  header.checksum = header_checksum(front.span());
  std::memcpy(front.data(), &header, sizeof header);

  write(front.span());
  for (const Field& field : container.fields) {
    write(field.section.bytes);
    write({kNothing, stored_size(field) - field.section.bytes.size()});
  }
  write({kNothing, kCacheLine});
}

Container read_container(const Section& image, Check check, std::string_view name) {
  const Bytes bytes = image.bytes;
  const Header header = read_header(bytes, name);
  uint64_t offset = table_end(header.fields);
  if (bytes.size() < offset) damaged(name, "it is cut short inside its header");
  if (header_checksum(bytes.first(offset)) != header.checksum) {
    damaged(name, "the checksum of its header does not match");
  }
  if (bytes.size() != header.file_size) {
    damaged(name, bytes.size() < header.file_size ? "it is cut short, with " : "it has grown to ",
            bytes.size(), " bytes where ", header.file_size, " were saved");
  }
  if (header.text_length > kMaxTextLength || bytes.size() % kCacheLine != 0 ||
      bytes.size() == offset) {
    damaged(name, "its header is not sound");
  }

  Container container{get_name(header.backend), header.text_length, {}};
  const uint64_t sections_end = bytes.size() - kCacheLine;
  for (uint64_t i = 0; i < header.fields; ++i) {
    const auto entry = load_unaligned<Entry>(bytes.data() + table_end(i));
    if (entry.offset == 0) {
      container.fields.push_back({.name = get_name(entry.name), .number = entry.value});
      continue;
    }
    if (entry.offset != offset || entry.value > sections_end - offset) {
      damaged(name, "its table of sections is not sound");
    }
    container.fields.push_back(read_section(entry, image, check, name));
    offset += stored_size(container.fields.back());
  }
  if (offset != sections_end) damaged(name, "its table of sections is not sound");
  if (check == Check::kEverything && !all_zero(bytes.last(kCacheLine))) {
    damaged(name, "its last bytes have changed");
  }
  return container;
}

Section load_image(const std::string& path) {
  const File file = File::open(path);
  std::array<uint8_t, sizeof(Header)> start{};
  Bytes unread(start.data(), file.read(start));
  read_header(unread, in_quotes(path));
  const auto read = [&](std::span<uint8_t> out) {
    const size_t again = std::min(unread.size(), out.size());
    std::copy_n(unread.begin(), again, out.begin());
    unread = unread.subspan(again);
    return again + file.read(out.subspan(again));
  };
  return Section::of(read_whole(read, file.size().value_or(0), path));
}

Section map_image(const std::string& path) {
  const File file = File::open(path);
  const auto size = file.size();
  if (!size) fail(CALZONE_ERROR_IO, "cannot map ", in_quotes(path), ": it is not a regular file");
  return file.map(*size);
}

}  // namespace calzone
