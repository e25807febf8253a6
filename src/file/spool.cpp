#include "src/file/spool.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "src/base/error.hpp"

namespace calzone {
namespace {

// /tmp comes last because it is often held in memory.
std::string system_folder() {
  const char* const named = std::getenv("TMPDIR");
  if (named != nullptr && *named != '\0') return named;
  return access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

}  // namespace

File make_scratch_file(const std::string& folder) {
  const std::string place = folder.empty() ? system_folder() : folder;
  File file(-1, concat(place, "/(scratch file)"));
  if (file.adopt(open(place.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR)))
    return file;
  std::string name = concat(place, "/.calzone-XXXXXX");
  if (!file.adopt(mkostemp(name.data(), O_CLOEXEC))) fail_io("make a scratch file in", place);
  unlink(name.c_str());
  return file;
}

void Spool::append(Bytes bytes) {
  while (!bytes.empty()) {
    if (held_ == buffer_.size()) flush();
    const size_t size = std::min(bytes.size(), buffer_.size() - held_);
    std::copy_n(bytes.begin(), size, &buffer_[std::exchange(held_, held_ + size)]);
    bytes = bytes.subspan(size);
  }
}

void Spool::flush() {
  const Bytes held = buffer_.span().first(std::exchange(held_, 0));
  checksum_.add(held);
  file_->write_at(written_, held);
  written_ += held.size();
}

Extent Spool::written() {
  flush();
  return {file_, start_, written_ - start_, checksum_.value()};
}

Extent Spool::cut() {
  Extent extent = written();
  start_ = written_;
  checksum_ = {};
  return extent;
}

MappedExtent::MappedExtent(Extent extent) : extent_(std::move(extent)) {
  extent_.file->write_at(extent_.size, {kNothing, kCacheLine});
  const std::optional<Section> mapped = extent_.file->map(extent_.size + kCacheLine);
  is_mapped_ = mapped.has_value();
  mapped_ = mapped ? *mapped : extent_.file->load(extent_.size);
  release_pages();
}

// Remapping also frees the page tables, so the time depends on how much was read, and not on the
// size of the file.
void MappedExtent::release_pages() const {
  if (!is_mapped_) return;
  void* const start = const_cast<uint8_t*>(mapped_.bytes.data());
  if (mmap(start, mapped_.bytes.size(), PROT_READ, MAP_SHARED | MAP_FIXED,
           extent_.file->descriptor(), 0) == MAP_FAILED) {
    fail_io("map", extent_.file->name());
  }
  madvise(start, mapped_.bytes.size(), MADV_RANDOM);  // otherwise readahead would map large pieces
}

}  // namespace calzone
