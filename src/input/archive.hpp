// Reads the members of a tar or zip archive in order, with libarchive.
#pragma once

#include <optional>

#include "src/input/content.hpp"

struct archive;

namespace calzone {

// Whether the content starts as a tar or zip archive does.
bool starts_archive(std::string_view start);
constexpr size_t kBytesToTellArchives = 512;

class Archive {
 public:
  struct Member {
    enum Kind { kFile, kFolder, kSymbolicLink, kHardLink, kOther } kind;
    std::string path;
    uint64_t size;  // 0 if the archive does not say
  };

  explicit Archive(std::shared_ptr<Content> content);
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;

  // Returns nothing after the last member.
  std::optional<Member> next();
  // Reads from the current member. See RawInput::Read.
  size_t read(std::span<char> out);

 private:
  [[noreturn]] void refuse() const;

  std::shared_ptr<Content> content_;
  std::exception_ptr failure_;  // of `content_`, which must not pass through libarchive
  std::unique_ptr<archive, int (*)(archive*)> reader_;
};

}  // namespace calzone
