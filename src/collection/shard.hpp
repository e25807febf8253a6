// One index file: a Corpus and its Labels, with the code to open and save it.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "src/collection/corpus.hpp"
#include "src/collection/labels.hpp"
#include "src/file/page_cache.hpp"

namespace calzone {

class Shard {
 public:
  struct Part {
    std::string name;
    uint64_t size;
    Use use;
  };

  explicit Shard(Corpus corpus, Labels labels = {});

  // `sharers` is the number of files among which the cache of paged sections is divided.
  static std::unique_ptr<Shard> open(const SharedIndexFile& file,
                                     const std::shared_ptr<const Reading>& reading,
                                     uint64_t sharers = 1);
  static std::unique_ptr<Shard> open(const std::string& path, const ReadSettings& settings = {});
  // Opens a file that is in memory. `name` is for error messages, and is already quoted.
  static std::unique_ptr<Shard> open(const Section& file, std::string_view name);

  Container container() const;
  void save(const std::string& path) const;
  // Writes size_of(parts()) bytes: the file, and then zeros. Fails for a disk-resident index.
  void save(uint8_t* buffer) const;

  // A busy guarded shard gets a faster corpus. The earlier one stays valid.
  const Corpus& corpus() const { return promoted_ == nullptr ? corpus_ : promoted_->current(); }
  // Returns a corpus in memory if that does the work faster, and takes at most `most_memory`.
  // Otherwise returns null.
  std::unique_ptr<const Corpus> load_for(Corpus::Work work, uint64_t most_memory,
                                         unsigned threads) const;
  // Whether queries seem to wait for the disk.
  bool is_cold() const { return promoted_ != nullptr && promoted_->is_cold(); }
  // The file that queries may still read. It is null if the shard was loaded whole.
  const IndexFile* file_in_use() const { return file_in_use_.get(); }

  const Labels& labels() const { return labels_; }
  void set_labels(SourceTable sources, std::string_view notes);
  const std::string& options() const { return options_; }
  const std::vector<Part>& parts() const { return parts_; }
  uint64_t file_size() const { return calzone::file_size(container()); }
  uint64_t pages_read() const;
  // These three describe the file that the shard was opened from.
  const std::string& path() const { return path_; }
  uint64_t header_checksum() const { return header_checksum_; }
  uint32_t format_version() const { return format_version_; }

  // Only for a corpus that is a collection. `add` returns the document's number.
  uint64_t add(std::string_view name, Bytes bytes, std::string_view notes);
  void remove(uint64_t document);

 private:
  static std::unique_ptr<Shard> open(Container container, std::string_view name);
  void measure_parts();
  void note_sizes() noexcept;

  // These are mutable because `fields` is not const, although saving changes nothing.
  mutable Corpus corpus_;
  mutable Labels labels_;
  std::string options_;
  std::vector<Part> parts_;
  std::string path_;
  uint64_t header_checksum_ = 0;
  uint32_t format_version_ = kFormatVersion;
  SharedIndexFile file_in_use_;
  std::unique_ptr<Promoted<Corpus>> promoted_;
};

// Returns the total size of the parts that a kind of query needs.
uint64_t size_of(const std::vector<Shard::Part>& parts, Use use = Use::kExtract);

// Appends the backend's extension unless `name` has it, as the classic calls do.
std::string with_extension(const std::string& name, const Backend& backend);

// Returns the linked backend of that name. If there is none, the error message starts with `who`.
const Backend& backend_named(std::string_view name, std::string_view who);

}  // namespace calzone
