// A line on standard error that shows how a build goes, if that is a terminal.
#pragma once

#include <unistd.h>

#include <cstdio>
#include <string>

#include "util/strings.hpp"

namespace calzone::tools {

class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { show(""); }

  bool visible() const { return visible_; }

  void show(const std::string& text) {
    if (!visible_ || text == shown_) return;
    std::fprintf(stderr, "\r%s\033[K", text.c_str());
    shown_ = text;
  }

  // A calzone_on_progress whose context is a ProgressLine.
  static int callback(void* line, const char* stage, uint64_t done, uint64_t total) {
    const std::string share = done == 0 ? "..." : concat(" ", 100 * done / total, "%");
    static_cast<ProgressLine*>(line)->show(stage + share);
    return 0;
  }

 private:
  bool visible_ = isatty(STDERR_FILENO) != 0;
  std::string shown_;
};

}  // namespace calzone::tools
