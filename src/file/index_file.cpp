#include "src/file/index_file.hpp"

#include <fcntl.h>

#include "src/base/job.hpp"
#include "src/file/collector.hpp"

namespace calzone {
namespace {

// Lets the system read ahead while all of a file is read.
class WholeRead {
 public:
  explicit WholeRead(const File& file) : file_(file) { file_.set_read_ahead(true); }
  WholeRead(const WholeRead&) = delete;
  WholeRead& operator=(const WholeRead&) = delete;
  ~WholeRead() { file_.set_read_ahead(false); }

 private:
  const File& file_;
};

}  // namespace

IndexFile::IndexFile(const std::string& path, bool direct)
    : name_(in_quotes(path)), file_(std::make_shared<File>(File::open(path))) {
  if (!direct || !layout_.has_pages() || !is_regular()) return;
  paged_file_ = std::make_shared<File>(File::open(path));
  if (!paged_file_->version().is_same_file(version_))
    fail(CALZONE_ERROR_IO, name_, " was replaced while it was being opened");
  if (fcntl(paged_file_->descriptor(), F_SETFL, O_DIRECT) != 0) fail_io("use direct I/O on", path);
  paged_file_->spare_descriptor();
}

Layout IndexFile::read_layout() {
  file_->set_read_ahead(false);
  const std::vector<uint8_t> start = read_start(*file_, name_);
  if (const std::optional<uint64_t> size = file_->size()) return {start, *size, name_};
  Collector whole(name_);
  whole.append(start);
  whole.append_all(*file_);
  piped_ = Section::of(std::move(whole).held());
  return {start, piped_.size(), name_};
}

Container IndexFile::load(unsigned threads) const {
  if (!is_regular()) return verified_container(layout_, piped_, nullptr, name_, threads);
  Memory front(layout_.front_size);
  const WholeRead whole(*file_);
  Job(threads).for_chunks("", front.size(), 16 * kMiB, [&](uint64_t begin, uint64_t end) {
    file_->read_at(begin, {front.data() + begin, end - begin});
  });
  return verified(Section::of(std::move(front)), threads);
}

Container IndexFile::verified(const Section& mapping, unsigned threads) const {
  return verified_container(layout_, mapping, paged_file_, name_, threads);
}

BlockSums IndexFile::verify_front() const {
  const WholeRead whole(*file_);
  return calzone::verify_front(layout_, *file_, name_);
}

void IndexFile::verify() const {
  if (!is_regular()) return void(load());
  verify_front();
  const WholeRead whole(*file_);
  for (const Field& field : layout_.container.fields) {
    Extent extent = field.extent;
    extent.file = file_;
    if (field.is_paged) read_checked(extent, [](Bytes) {});
  }
}

void IndexFile::require_same_header() const {
  const std::optional<FileVersion> now = file_->current_version();
  if (!now || now == version_) return;
  std::array<uint8_t, kCacheLine> header;
  file_->read_at(0, header);
  if (header_checksum_in(header) != layout_.container.header_checksum)
    fail(CALZONE_ERROR_DAMAGED, name_, " was overwritten while in use");
}

// A file that was only touched is still sound.
void IndexFile::require_unchanged() const {
  const std::optional<FileVersion> now = file_->current_version();
  if (!now || now == version_) return;
  if (now->size < version_.size) fail(CALZONE_ERROR_DAMAGED, name_, " was cut short while in use");
  require_same_header();
  try {
    verify_front();
  } catch (const Error& error) {
    if (error.code() != CALZONE_ERROR_DAMAGED) throw;
    fail(CALZONE_ERROR_DAMAGED, name_, " was overwritten while in use");
  }
}

}  // namespace calzone
