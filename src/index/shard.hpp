// One index file: a corpus, joined to its container.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "src/search/corpus.hpp"
#include "src/store/container.hpp"
#include "src/store/page_cache.hpp"

namespace calzone {

class Shard {
 public:
  struct Part {
    std::string name;
    uint64_t size;
    Use use;
  };

  explicit Shard(Corpus corpus);

  // Errors call the image `name`, which is ready to print.
  static std::unique_ptr<Shard> open(const Image& image, Check check, std::string_view name,
                                     ReadSettings settings = {});
  // Loaded if `check` is kFront, and otherwise mapped.
  static std::unique_ptr<Shard> open(const std::string& path, Check check,
                                     ReadSettings settings = {});

  // Gives the checksum of the new file's header.
  uint64_t save(const std::string& path) const;
  // Writes size() bytes: the file, and then zeros. Fails for an index that lives on disk.
  void save(uint8_t* buffer) const;

  const Corpus& corpus() const { return corpus_; }
  const std::string& options() const { return options_; }
  const std::vector<Part>& parts() const { return parts_; }
  uint64_t file_size() const { return calzone::file_size(container()); }
  uint64_t pages_read() const;
  // These two are of the file that it was opened from.
  const std::string& path() const { return path_; }
  uint64_t header_checksum() const { return header_checksum_; }

  // Only for a corpus that is a collection. `add` gives the document's number.
  uint64_t add(std::string_view name, Bytes bytes);
  void remove(uint64_t document);

 private:
  std::vector<PageCache*> page_caches() const;
  Container container() const;
  void note_sizes() noexcept;

  mutable Corpus corpus_;  // listing its fields changes nothing
  std::string options_;
  std::vector<Part> parts_;
  std::string path_;
  uint64_t header_checksum_ = 0;
};

// The bytes of the parts that a use needs.
uint64_t size_of(const std::vector<Shard::Part>& parts, Use use = Use::kExtract);

// The file that the classic calls mean by `name`.
std::string with_extension(const std::string& name, const Backend& backend);

// The linked backend of that name. `who` starts the message if there is none.
const Backend& backend_named(std::string_view name, std::string_view who);

}  // namespace calzone
