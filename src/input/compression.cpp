#include "src/input/compression.hpp"

#include <strings.h>

#include "src/base/error.hpp"
#include "src/base/warnings.hpp"

namespace calzone {
namespace {

using namespace std::string_view_literals;

struct Signature {
  Compression format;
  std::string_view bytes;
  std::string_view masks = {};  // the bits that count in the first bytes; otherwise all do
};

constexpr Signature kSignatures[] = {
    {Compression::kGzip, "\x1F\x8B\x08"},
    {Compression::kXz, "\xFD\x37zXZ\0"sv},
    {Compression::kZstd, "\x28\xB5\x2F\xFD"},
    {Compression::kZstd, "\x50\x2A\x4D\x18", "\xF0"},  // a skippable frame
    {Compression::kBzip2, "BZh01AY&SY", "\xFF\xFF\xFF\xF0"},
    {Compression::kBzip2, "BZh0\x17\x72\x45\x38", "\xFF\xFF\xFF\xF0"},  // an empty stream
};

constexpr std::pair<std::string_view, Compression> kExtensions[] = {
    {".gz", Compression::kGzip}, {".gzip", Compression::kGzip}, {".bgz", Compression::kGzip},
    {".xz", Compression::kXz},   {".zst", Compression::kZstd},  {".bz2", Compression::kBzip2}};

bool has_signature(RawInput& input, const Signature& signature) {
  for (size_t at = 0; at < signature.bytes.size(); ++at) {
    const std::string_view ahead = input.peek(at + 1);
    const char mask = at < signature.masks.size() ? signature.masks[at] : '\xFF';
    if (ahead.size() <= at || static_cast<char>(ahead[at] & mask) != signature.bytes[at])
      return false;
  }
  return true;
}

}  // namespace

const char* name_of(Compression format) {
  constexpr const char* kNames[] = {"nothing", "gzip", "xz", "zstd", "bzip2"};
  return kNames[static_cast<size_t>(format)];
}

Compression compression_named(std::string_view path) {
  for (const auto& [extension, format] : kExtensions) {
    const size_t size = extension.size();
    if (path.size() >= size && strncasecmp(&path[path.size() - size], extension.data(), size) == 0)
      return format;
  }
  return Compression::kNone;
}

Compression compression_ahead(RawInput& input) {
  for (const Signature& signature : kSignatures) {
    if (has_signature(input, signature)) return signature.format;
  }
  return Compression::kNone;
}

void Decompressor::refuse(std::string_view cause) const {
  fail(CALZONE_ERROR_IO, kCannotUnpack, input_.name(), " as ", name_of(format_), ": ", cause);
}

void Decompressor::warn_of_trailing_bytes() const {
  warn(input_.name(), " has other bytes after the end of its ", name_of(format_),
       " data, which are ignored");
}

size_t Decompressor::read(std::span<char> out) {
  while (!has_ended_) {
    if (std::exchange(is_between_members_, false) && !begin_next_member()) {
      has_ended_ = true;
      break;
    }
    const std::string_view in = input_.peek();
    const Step step = decode(in, out);
    input_.consume(step.consumed);
    is_between_members_ = step.ends_member;
    if (step.written > 0) return step.written;
    if (in.empty() && !step.ends_member) refuse("it is cut short");
  }
  return 0;
}

}  // namespace calzone
