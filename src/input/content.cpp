#include "src/input/content.hpp"

#include "src/base/error.hpp"

namespace calzone {

void Content::unpack(std::string_view path, uint64_t most_memory) {
  // A file can be made to decompress to itself.
  constexpr size_t kMostLayers = 4;
  for (Compression format; (format = compression_ahead(top())) != Compression::kNone;) {
    if (layers_.size() == kMostLayers)
      fail(CALZONE_ERROR_LIMIT, name(), " is compressed more than ", kMostLayers, " times over");
    const std::shared_ptr<Decompressor> decoder = Decompressor::make(format, top(), most_memory);
    layers_.push_back(std::make_unique<RawInput>(
        name(), [decoder](std::span<char> out) { return decoder->read(out); }));
  }
  // A browser may decompress a download and keep its name.
  const Compression named = is_packed() ? Compression::kNone : compression_named(path);
  if (named == Compression::kNone) return;
  const std::string_view start = peek(kKiB);
  const bool is_cut = start.size() < 8 && !start.ends_with('\n');
  if (is_cut || start.find('\0') != std::string_view::npos) {
    fail(CALZONE_ERROR_IO, kCannotUnpack, name(), " as ", name_of(named), ": ",
         is_cut ? "it is cut short" : "its header is damaged, or it has another format");
  }
}

}  // namespace calzone
