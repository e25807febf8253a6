#include "src/input/raw_input.hpp"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "util/error.hpp"

namespace calzone {
namespace {

bool can_read(const File& file, int milliseconds) {
  pollfd request = {file.descriptor(), POLLIN, 0};
  return poll(&request, 1, milliseconds) > 0;
}

}  // namespace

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
    const ssize_t got = read(file_.descriptor(), buffer_.get() + end_, kBufferSize - end_);
    if (got >= 0) {
      end_ += static_cast<size_t>(got);
      has_ended_ = got == 0;
    } else if (errno == EAGAIN) {
      can_read(file_, -1);
    } else if (errno != EINTR) {
      fail_io("read", file_.name());
    }
  }
  return {buffer_.get() + begin_, end_ - begin_};
}

bool RawInput::is_ready() const { return begin_ < end_ || has_ended_ || can_read(file_, 0); }

}  // namespace calzone
