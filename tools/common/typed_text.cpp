#include "tools/common/typed_text.hpp"

#include <iconv.h>

#include <algorithm>

#include "src/base/error.hpp"

namespace calzone::tools {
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

std::string to_utf8(std::string_view bytes, const char* encoding, std::string_view name) {
  std::string out(2 * bytes.size(), '\0');
  char* from = const_cast<char*>(bytes.data());
  char* to = out.data();
  size_t unread = bytes.size();
  size_t room = out.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    fail(CALZONE_ERROR_IO, name, " is ", encoding,
         ", which this system cannot read; save it as UTF-8");
  }
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  if (unread > 0) {
    fail(CALZONE_ERROR_ARGUMENT, name, " starts as ", encoding, ", but is not that at byte ",
         bytes.size() - unread);
  }
  out.resize(out.size() - room);
  return out;
}

}  // namespace

bool has_wide_mark(std::string_view start) {
  return std::ranges::any_of(kEncodings,
                             [&](const Encoding& one) { return start.starts_with(one.mark); });
}

std::string decode_typed(std::string_view bytes, std::string_view name) {
  const auto* const encoding =
      std::find_if(std::begin(kEncodings), std::end(kEncodings),
                   [&](const Encoding& e) { return bytes.starts_with(e.mark); });
  std::string text =
      encoding == std::end(kEncodings) ? std::string(bytes) : to_utf8(bytes, encoding->name, name);
  size_t start = 0;
  while (std::string_view(text).substr(start).starts_with(kUtf8Mark)) start += kUtf8Mark.size();
  return text.erase(0, start);
}

std::vector<Line> filled_lines(std::string_view text) {
  std::vector<Line> lines;
  for (size_t number = 1; !text.empty(); ++number) {
    // Files that were joined have a mark at the start of each.
    if (text.starts_with(kUtf8Mark)) text.remove_prefix(kUtf8Mark.size());
    const size_t end = std::min(text.find_first_of("\r\n"), text.size());
    if (end > 0) lines.push_back({text.substr(0, end), number});
    text.remove_prefix(end);
    text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<size_t>(text.size(), 1));
  }
  return lines;
}

void refuse_zero_bytes(std::string_view text, std::string_view name, std::string_view advice) {
  const size_t zero = text.find('\0');
  if (zero == std::string_view::npos) return;
  fail(CALZONE_ERROR_ARGUMENT, name, " has a zero byte on line ",
       1 + std::count(text.begin(), text.begin() + zero, '\n'),
       ". If it is UTF-16, save it as UTF-8 or with a byte-order mark", advice);
}

}  // namespace calzone::tools
