// Finds where a JSON value ends, without checking it. The value may arrive in pieces.
#pragma once

#include <cstdint>
#include <string_view>

namespace calzone {

class JsonScanner {
 public:
  // `text` starts with the value, and includes the text of earlier calls. Returns the value's size,
  // or 0 if the value may go on.
  size_t size_in(std::string_view text) {
    for (; next_ < text.size(); ++next_) {
      if (is_in_string_) {
        next_ = std::min(text.find('"', next_), text.size());
        if (next_ == text.size()) break;
        const size_t backslashes = next_ - 1 - text.find_last_not_of('\\', next_ - 1);
        is_in_string_ = backslashes % 2 == 1;
        if (!is_in_string_ && depth_ == 0) return next_ + 1;
        continue;
      }
      const char byte = text[next_];
      const bool closes = byte == '}' || byte == ']';
      if (depth_ == 0 && (closes || byte == ',' || static_cast<uint8_t>(byte) <= ' '))
        return std::max<size_t>(next_, 1);
      is_in_string_ = byte == '"';
      depth_ += byte == '{' || byte == '[' ? 1 : 0;
      if (closes && --depth_ == 0) return next_ + 1;
    }
    return 0;
  }

 private:
  size_t next_ = 0;
  uint64_t depth_ = 0;
  bool is_in_string_ = false;
};

}  // namespace calzone
