// A line that shows the progress of a build on standard error, if that is a terminal.
#pragma once

#include <unistd.h>

#include <cmath>
#include <cstdio>
#include <string>

#include "src/base/strings.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::tools {

// Returns the text after a stage's name: the percentage done, and the estimated time left.
inline std::string progress_text(uint64_t done, uint64_t total, double seconds) {
  if (done == 0) return "...";
  const uint64_t percent = 100 * done / total;
  // An earlier estimate would mislead.
  if (seconds < 0.5 || percent < 2 || done >= total) return concat(" ", percent, "%");
  const auto left = static_cast<uint64_t>(
      std::ceil(seconds * static_cast<double>(total - done) / static_cast<double>(done)));
  return concat(" ", percent, "%, ", left < 120 ? left : (left + 30) / 60,
                left < 120 ? " s left" : " min left");
}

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
    ProgressLine& self = *static_cast<ProgressLine*>(line);
    if (!self.visible_) return 0;
    if (self.stage_ != stage || done < self.done_) self.watch_ = {};
    self.stage_ = stage;
    self.done_ = done;
    self.show(stage + progress_text(done, total, self.watch_.seconds()));
    return 0;
  }

 private:
  bool visible_ = isatty(STDERR_FILENO) != 0;
  std::string shown_;
  std::string stage_;
  uint64_t done_ = 0;
  Stopwatch watch_;  // since the stage began
};

}  // namespace calzone::tools
