// The object behind a calzone_patterns. It can read the next batch while the caller uses this one.
#pragma once

#include <sys/stat.h>
#include <unistd.h>

#include "src/base/thread_pool.hpp"
#include "src/input/pattern_reader.hpp"

namespace calzone {

class PatternQueue {
 public:
  struct View {
    const uint8_t* const* starts = nullptr;
    const size_t* lengths = nullptr;
    size_t size = 0;
  };

  // A pipe is not read ahead, because reporting an error would have to wait for its next line.
  PatternQueue(const std::string& path, const Options& options) : reader_(path, options) {
    struct stat status {};
    reads_ahead_ =
        options.flag("read_ahead") &&
        (path == "-" ? fstat(STDIN_FILENO, &status) : stat(path.c_str(), &status)) == 0 &&
        S_ISREG(status.st_mode);
  }

  void read() {
    pool_.unfinished() > 0 ? void(pool_.finish_oldest()) : reader_.read();
    patterns = view_of(reader_.patterns());
    names = view_of(reader_.names());
    qualities = view_of(reader_.qualities());
    if (!reads_ahead_ || patterns.size == 0) return;
    pool_.add([this](Turn& /*turn*/) {
      const std::lock_guard lock(reading_);
      reader_.read();
    });
  }

  const std::string& place(uint64_t which) {
    const std::lock_guard lock(reading_);
    return reader_.place(which);
  }

  View patterns;
  View names;
  View qualities;

 private:
  static View view_of(const PatternReader::Column& column) {
    return {column.starts.data(), column.lengths.data(), column.starts.size()};
  }

  PatternReader reader_;
  bool reads_ahead_;
  std::mutex reading_;
  ThreadPool pool_{1};
};

}  // namespace calzone
