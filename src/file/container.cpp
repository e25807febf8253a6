#include "src/file/container.hpp"

#include "src/file/atomic_file.hpp"
#include "src/file/verifying.hpp"

namespace calzone {
namespace {

void read_field(const Field& field, const std::function<void(Bytes)>& take) {
  field.extent.file ? read_checked(field.extent, take) : field.section.read(take);
}

uint64_t checksum_of(const Field& field) {
  if (field.extent.file) return field.extent.checksum;
  RunningChecksum checksum;
  field.section.read([&](Bytes bytes) { checksum.add(bytes); });
  return checksum.value();
}

}  // namespace

uint64_t file_size(const Container& container) { return Layout(container).file_size; }

uint64_t write_container(const Container& container, const std::function<void(Bytes)>& write) {
  Layout layout(container);
  for (size_t at = 0; at < container.fields.size(); ++at)
    layout.container.fields[at].extent.checksum = checksum_of(container.fields[at]);
  const Buffer<uint8_t> start = layout.encode();
  BlockSums sums(layout);
  const auto write_blocks = [&](Bytes bytes) {
    sums.add(bytes);
    write(bytes);
  };
  write_blocks(start.span());
  for (const Field& field : container.fields) {
    if (field.is_paged) continue;
    read_field(field, write_blocks);
    write_blocks({kNothing, -field.size() % kCacheLine});
  }
  write_blocks({kNothing, kCacheLine});
  write(sums.bytes().first(layout.sums_end - layout.blocks_end));
  write(Buffer<uint8_t>(layout.front_size - layout.sums_end).span());
  for (const Field& field : container.fields) {
    if (field.is_paged) read_field(field, write);
  }
  return layout.container.header_checksum;
}

uint64_t save_container(const Container& container, const std::string& path, const Access& access) {
  AtomicFile out(path, access);
  const uint64_t checksum =
      write_container(container, [&](Bytes bytes) { out.file().write(bytes); });
  out.commit();
  return checksum;
}

Container read_container(const Section& file, std::string_view name) {
  const Layout layout(file.bytes, file.bytes.size(), name);
  return verified_container(layout, file, nullptr, name, 1);
}

}  // namespace calzone
