// An open index file whose header has been checked. It gives its fields in memory, or guarded.
#pragma once

#include "src/file/read_ahead.hpp"
#include "src/file/verifying.hpp"

namespace calzone {

class IndexFile {
 public:
  // It refuses a file that is no index before it reads the rest. A pipe is read whole.
  // With `direct`, paged sections are read past the system's cache.
  explicit IndexFile(const std::string& path, bool direct = false);

  const Layout& layout() const { return layout_; }
  const std::string& path() const { return file_->name(); }
  // The path in quotes, for messages.
  const std::string& name() const { return name_; }
  const std::shared_ptr<File>& file() const { return file_; }
  const std::shared_ptr<File>& paged_file() const { return paged_file_; }
  bool is_cold() const { return is_regular() && seems_cold(*file_, layout_.front_size); }
  bool is_regular() const { return piped_.owner == nullptr; }

  // These two check the whole front, and return sections that are not guarded. `load` reads it into
  // huge pages. `mapping` must be that of the front.
  Container load(unsigned threads = 1) const;
  Container verified(const Section& mapping, unsigned threads = 1) const;

  // These two read the file in little memory. `verify` checks every byte. `verify_front` skips the
  // paged sections, and returns the checksums of the blocks.
  void verify() const;
  BlockSums verify_front() const;
  // Fails if another program has truncated or overwritten the file.
  void require_unchanged() const;
  // A quicker test, which finds only that another index has been copied over the file.
  void require_same_header() const;

 private:
  Layout read_layout();

  std::string name_;
  std::shared_ptr<File> file_;
  std::shared_ptr<File> paged_file_ = file_;
  FileVersion version_ = file_->version();
  Section piped_;
  Layout layout_ = read_layout();
};

using SharedIndexFile = std::shared_ptr<const IndexFile>;

inline SharedIndexFile open_index_file(const std::string& path, bool direct = false) {
  return std::make_shared<const IndexFile>(path, direct);
}

}  // namespace calzone
