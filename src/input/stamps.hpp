// A stamp shows whether a file has changed since it was read. It has two hashes. The first covers
// the file's size and times. The second covers its content, to recognise a file that was only
// touched.
#pragma once

#include <sys/stat.h>

#include <memory>
#include <string>

struct XXH3_state_s;

namespace calzone {

constexpr const char* kStampNote = "stamp";

class Stamper {
 public:
  // Call this just before reading the file. If the file changed during the current clock tick, it
  // waits for the next tick, so that a later change gets a different time.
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
