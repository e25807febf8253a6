// A stamp tells whether a file has changed since it was read. It is a hash of the file's size and
// times, and then a hash of its content, for a file that was only touched.
#pragma once

#include <sys/stat.h>

#include <memory>
#include <string>

struct XXH3_state_s;

namespace calzone {

constexpr const char* kStampNote = "stamp";

class Stamper {
 public:
  // For a file that is about to be read. If it was written within this tick of the clock, it waits
  // for the next.
  explicit Stamper(const struct stat& status);

  void add(std::string_view content);
  std::string stamp() const;

  static bool has_status(std::string_view stamp, const struct stat& status);
  static bool have_same_content(std::string_view stamp, std::string_view other);

 private:
  uint64_t status_;
  std::shared_ptr<XXH3_state_s> content_;
};

}  // namespace calzone
