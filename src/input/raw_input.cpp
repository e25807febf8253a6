#include "src/input/raw_input.hpp"

#include <unistd.h>

#include <cstring>

#include "src/base/error.hpp"

namespace calzone {

File open_input(const std::string& path) {
  if (path != "-") return File::open(path);
  File file(-1, "standard input");
  if (!file.adopt(dup(STDIN_FILENO))) fail_io("read", file.name());
  return file;
}

RawInput::RawInput(const std::string& path)
    : file_(open_input(path)), name_(path == "-" ? "standard input" : in_quotes(path)) {}

std::string_view RawInput::peek(size_t least) {
  while (end_ - begin_ < least && !has_ended_) {
    std::memmove(buffer_.get(), buffer_.get() + begin_, end_ - begin_);
    end_ -= std::exchange(begin_, 0);
    const std::span<char> room(buffer_.get() + end_, kBufferSize - end_);
    const size_t got =
        read_ ? read_(room)
              : file_.read_some({reinterpret_cast<uint8_t*>(room.data()), room.size()});
    end_ += got;
    has_ended_ = got == 0;
  }
  return {buffer_.get() + begin_, end_ - begin_};
}

bool RawInput::is_ready() const {
  return begin_ < end_ || has_ended_ || read_ || file_.is_readable_within(0);
}

}  // namespace calzone
