// A Decompressor over each format's library.
#define ZLIB_CONST
#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <bit>

#include "src/base/warnings.hpp"
#include "src/input/compression.hpp"

namespace calzone {
namespace {

constexpr std::string_view kOverBudget = "it needs more memory than the budget allows";

// Calls `run` on a stream in the manner of zlib's, and returns how much it consumed and wrote.
template <class Stream, class Run>
std::pair<size_t, size_t> pump(Stream& stream, std::string_view in, std::span<char> out, Run run) {
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(in.data()));
  stream.avail_in = static_cast<decltype(stream.avail_in)>(in.size());
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out.data());
  stream.avail_out = static_cast<decltype(stream.avail_out)>(out.size());
  run();
  return {in.size() - stream.avail_in, out.size() - stream.avail_out};
}

class GzipDecompressor final : public Decompressor {
 public:
  explicit GzipDecompressor(RawInput& input) : Decompressor(Compression::kGzip, input) {
    constexpr int kGzipOnly = 16;
    note_header();
    if (inflateInit2(&stream_, kGzipOnly + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  ~GzipDecompressor() override { inflateEnd(&stream_); }

 private:
  void note_header() {
    const std::string_view header = input_.peek(16);
    is_bgzf_ = header.size() >= 16 && (header[3] & 4) != 0 && header.substr(12, 2) == "BC";
  }

  Step decode(std::string_view in, std::span<char> out) override {
    int status = Z_OK;
    const auto [consumed, written] =
        pump(stream_, in, out, [&] { status = inflate(&stream_, Z_NO_FLUSH); });
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR)
      refuse(stream_.msg != nullptr ? stream_.msg : "it is damaged");
    return {consumed, written, status == Z_STREAM_END};
  }

  bool begin_next_member() override {
    // Tape blocks are padded with zeros.
    bool is_padded = false;
    for (; input_.peek().starts_with('\0'); is_padded = true) input_.consume(1);
    const std::string_view ahead = input_.peek(2);
    if (ahead.size() == 1 && !is_padded) refuse("it is cut short, or has one byte after its end");
    if (ahead.starts_with("\x1F\x8B")) {
      if (is_padded) warn(input_.name(), " has zeros between its members; gzip would stop there");
      note_header();
      return inflateReset(&stream_) == Z_OK;
    }
    if (!ahead.empty()) warn_of_trailing_bytes();
    // bgzip ends a file with an empty member.
    if (is_bgzf_ && stream_.total_out > 0)
      warn(input_.name(), " lacks bgzip's end-of-file marker, so it may be cut short");
    return false;
  }

  z_stream stream_{};
  bool is_bgzf_ = false;
};

// liblzma reads all the streams and their padding as one member.
class XzDecompressor final : public Decompressor {
 public:
  XzDecompressor(RawInput& input, uint64_t most_memory) : Decompressor(Compression::kXz, input) {
    if (lzma_stream_decoder(&stream_, most_memory,
                            LZMA_CONCATENATED | LZMA_TELL_UNSUPPORTED_CHECK) != LZMA_OK)
      throw std::bad_alloc();
  }
  ~XzDecompressor() override { lzma_end(&stream_); }

 private:
  Step decode(std::string_view in, std::span<char> out) override {
    lzma_ret status = LZMA_OK;
    const auto [consumed, written] = pump(stream_, in, out, [&] {
      status = lzma_code(&stream_, in.empty() ? LZMA_FINISH : LZMA_RUN);
    });
    switch (status) {
      case LZMA_OK:
      case LZMA_STREAM_END:
      case LZMA_BUF_ERROR: break;
      case LZMA_UNSUPPORTED_CHECK:
        warn(input_.name(), " has a kind of checksum that cannot be verified");
        break;
      case LZMA_MEM_ERROR: throw std::bad_alloc();
      case LZMA_MEMLIMIT_ERROR: refuse(kOverBudget);
      case LZMA_OPTIONS_ERROR: refuse("it uses options that this liblzma lacks");
      default: refuse("it is damaged, or has other bytes after its end");
    }
    return {consumed, written, status == LZMA_STREAM_END};
  }

  bool begin_next_member() override { return false; }

  lzma_stream stream_ = LZMA_STREAM_INIT;
};

class ZstdDecompressor final : public Decompressor {
 public:
  ZstdDecompressor(RawInput& input, uint64_t most_memory)
      : Decompressor(Compression::kZstd, input) {
    if (context_ == nullptr) throw std::bad_alloc();
    const ZSTD_bounds bounds = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax);
    ZSTD_DCtx_setParameter(
        context_.get(), ZSTD_d_windowLogMax,
        std::clamp(63 - std::countl_zero(most_memory), bounds.lowerBound, bounds.upperBound));
  }

 private:
  Step decode(std::string_view in, std::span<char> out) override {
    ZSTD_inBuffer from = {in.data(), in.size(), 0};
    ZSTD_outBuffer to = {out.data(), out.size(), 0};
    const size_t status = ZSTD_decompressStream(context_.get(), &to, &from);
    switch (ZSTD_getErrorCode(status)) {
      case ZSTD_error_no_error: return {from.pos, to.pos, status == 0};
      case ZSTD_error_memory_allocation: throw std::bad_alloc();
      case ZSTD_error_frameParameter_windowTooLarge: refuse(kOverBudget);
      case ZSTD_error_prefix_unknown: refuse("it has other bytes after its end");
      default: refuse(ZSTD_getErrorName(status));
    }
  }

  bool begin_next_member() override { return !input_.peek().empty(); }

  std::unique_ptr<ZSTD_DCtx, size_t (*)(ZSTD_DCtx*)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
};

class Bzip2Decompressor final : public Decompressor {
 public:
  explicit Bzip2Decompressor(RawInput& input) : Decompressor(Compression::kBzip2, input) {
    begin_stream();
  }
  ~Bzip2Decompressor() override { BZ2_bzDecompressEnd(&stream_); }

 private:
  void begin_stream() {
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }

  Step decode(std::string_view in, std::span<char> out) override {
    int status = BZ_OK;
    const auto [consumed, written] =
        pump(stream_, in, out, [&] { status = BZ2_bzDecompress(&stream_); });
    if (status == BZ_MEM_ERROR) throw std::bad_alloc();
    if (status != BZ_OK && status != BZ_STREAM_END) refuse("it is damaged");
    return {consumed, written, status == BZ_STREAM_END};
  }

  bool begin_next_member() override {
    const std::string_view ahead = input_.peek(4);
    if (ahead.empty()) return false;
    if (!std::string_view("BZh").starts_with(ahead.substr(0, 3)) ||
        (ahead.size() > 3 && (ahead[3] < '1' || ahead[3] > '9'))) {
      warn_of_trailing_bytes();
      return false;
    }
    BZ2_bzDecompressEnd(&stream_);
    begin_stream();
    return true;
  }

  bz_stream stream_{};
};

}  // namespace

std::unique_ptr<Decompressor> Decompressor::make(Compression format, RawInput& input,
                                                 uint64_t most_memory) {
  switch (format) {
    case Compression::kGzip: return std::make_unique<GzipDecompressor>(input);
    case Compression::kXz: return std::make_unique<XzDecompressor>(input, most_memory);
    case Compression::kZstd: return std::make_unique<ZstdDecompressor>(input, most_memory);
    case Compression::kBzip2: return std::make_unique<Bzip2Decompressor>(input);
    case Compression::kNone: break;
  }
  return nullptr;
}

}  // namespace calzone
