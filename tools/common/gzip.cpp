#include "tools/common/gzip.hpp"

#include "src/base/error.hpp"

namespace calzone::tools {
namespace {

constexpr size_t kPiece = size_t{1} << 18;
constexpr int kGzipOnly = 16;

}  // namespace

GzipReader::GzipReader(const File& file) : file_(file), packed_(kPiece) {
  if (inflateInit2(&stream_, kGzipOnly + MAX_WBITS) != Z_OK) throw std::bad_alloc();
}

void GzipReader::fail_because(const char* cause) const {
  fail(CALZONE_ERROR_IO, "cannot unpack ", in_quotes(file_.name()), " as gzip: ", cause);
}

size_t GzipReader::read(std::span<uint8_t> out) {
  size_t done = 0;
  while (done < out.size()) {
    if (stream_.avail_in == 0) {
      stream_.next_in = packed_.data();
      stream_.avail_in = static_cast<uInt>(file_.read(packed_));
      if (stream_.avail_in == 0 && between_members_) break;
      if (stream_.avail_in == 0) fail_because("it is cut short");
    }
    if (between_members_ && *stream_.next_in == 0) {  // tape blocks are padded with zeros
      ++stream_.next_in;
      --stream_.avail_in;
      continue;
    }
    const auto room = static_cast<uInt>(std::min(out.size() - done, kPiece));
    stream_.next_out = out.data() + done;
    stream_.avail_out = room;
    const int status = inflate(&stream_, Z_NO_FLUSH);
    done += room - stream_.avail_out;
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status != Z_OK && status != Z_STREAM_END) {
      fail_because(stream_.msg != nullptr ? stream_.msg : "it is damaged");
    }
    between_members_ = status == Z_STREAM_END;
    if (between_members_) inflateReset(&stream_);
  }
  return done;
}

}  // namespace calzone::tools
