#include "src/input/typed_text.hpp"

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "src/base/error.hpp"

namespace calzone {
namespace {

using namespace std::string_view_literals;

struct Encoding {
  std::string_view mark;
  const char* name;
};

// UTF-32LE's mark starts as UTF-16LE's does, so it comes first.
constexpr Encoding kEncodings[] = {{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                   {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                   {"\xFF\xFE", "UTF-16LE"},
                                   {"\xFE\xFF", "UTF-16BE"}};

}  // namespace

bool has_wide_mark(std::string_view start) {
  return std::ranges::any_of(kEncodings,
                             [&](const Encoding& one) { return start.starts_with(one.mark); });
}

void TypedDecoder::convert(std::string& out, bool is_last) {
  size_t unread = pending_.size();
  size_t room = 2 * unread;
  out.resize(out.size() + room);
  char* from = pending_.data();
  char* to = out.data() + out.size() - room;
  errno = 0;
  iconv(converter_.get(), &from, &unread, &to, &room);
  out.resize(out.size() - room);
  converted_ += pending_.size() - unread;
  // EINVAL means that the piece ends within a character.
  if (unread > 0 && (is_last || errno != EINVAL))
    fail(CALZONE_ERROR_ARGUMENT, name_, " starts as ", encoding_,
         ", but is not valid in that encoding at byte ", converted_);
  pending_.erase(0, pending_.size() - unread);
}

void TypedDecoder::decode(std::string_view piece, std::string& out) {
  if (has_begun_ && converter_ == nullptr) return void(out += piece);
  pending_ += piece;
  if (has_begun_) return convert(out, piece.empty());

  const auto is_unfinished = [&](std::string_view mark) {
    return pending_.size() < mark.size() && mark.starts_with(pending_);
  };
  if (!piece.empty() &&
      (is_unfinished(kUtf8Mark) || std::ranges::any_of(kEncodings, is_unfinished, &Encoding::mark)))
    return;
  has_begun_ = true;
  const auto* const encoding = std::ranges::find_if(
      kEncodings, [&](const Encoding& one) { return pending_.starts_with(one.mark); });
  const size_t start = out.size();
  if (encoding == std::end(kEncodings)) {
    out += std::exchange(pending_, {});
  } else {
    encoding_ = encoding->name;
    iconv_t converter = iconv_open("UTF-8", encoding_);
    if (reinterpret_cast<intptr_t>(converter) == -1) {
      fail(CALZONE_ERROR_IO, name_, " is ", encoding_,
           ", which this system cannot read; save it as UTF-8");
    }
    converter_.reset(converter, iconv_close);
    convert(out, piece.empty());
  }
  size_t end = start;
  while (std::string_view(out).substr(end).starts_with(kUtf8Mark)) end += kUtf8Mark.size();
  out.erase(start, end - start);
}

std::string decode_typed(std::string_view bytes, std::string_view name) {
  TypedDecoder decoder{std::string(name)};
  std::string text;
  decoder.decode(bytes, text);
  decoder.decode({}, text);
  return text;
}

std::vector<TypedLine> nonempty_lines(std::string_view text) {
  std::vector<TypedLine> lines;
  for (size_t number = 1; !text.empty(); ++number) {
    // Concatenated files may each start with a byte-order mark.
    if (text.starts_with(kUtf8Mark)) text.remove_prefix(kUtf8Mark.size());
    const size_t end = std::min(text.find_first_of("\r\n"), text.size());
    if (end > 0) lines.push_back({text.substr(0, end), number});
    text.remove_prefix(end);
    text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<size_t>(text.size(), 1));
  }
  return lines;
}

}  // namespace calzone
