// An open index: what a handle of the C interfaces points to. It checks the arguments of queries,
// and joins a corpus to its file.
#pragma once

#include <calzone.h>

#include <atomic>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "src/search/corpus.hpp"
#include "src/store/container.hpp"
#include "src/store/page_cache.hpp"

namespace calzone {

class Index {
 public:
  struct Part {
    std::string name;
    uint64_t size;
    Use use;
  };

  explicit Index(Corpus corpus);

  // Errors call the image `name`, which is ready to print.
  static std::unique_ptr<Index> open(const Image& image, Check check, std::string_view name,
                                     ReadSettings settings = {});

  // See calzone_check.
  void check(uint64_t steps) const;

  void save(const std::string& path) const;
  // Writes size() bytes: the file, and then zeros. Fails for an index that lives on disk.
  void save(uint8_t* buffer) const;

  const Corpus& corpus() const { return corpus_; }
  const Backend& backend() const { return corpus_.backend(); }
  uint64_t length() const { return corpus_.length(); }
  const std::string& options() const { return options_; }
  const std::vector<Part>& parts() const { return parts_; }
  uint64_t size(Use use = Use::kExtract) const;
  uint64_t file_size() const { return calzone::file_size(container()); }
  uint64_t pages_read() const;

  const Documents& documents() const { return corpus_.documents(); }
  // Whether any document holds the byte.
  bool holds(char byte) const;

  uint64_t count(Bytes pattern) const;
  void count_batch(const Batch& batch, std::span<uint64_t> counts) const;
  void locate(Bytes pattern, Hits& hits) const;
  void extract(std::span<const Piece> pieces) const;

  // `add` gives the document's number.
  uint64_t add(std::string_view name, Bytes bytes);
  void remove(uint64_t document);

  // Fails unless there is a document of that number, or was.
  void check_document(uint64_t document) const;
  // Fails unless the piece lies within the text.
  void check_piece(const Piece& piece) const;

 private:
  std::vector<PageCache*> page_caches() const;
  Container container() const;
  Collection& collection(const char* change) const;
  void note_change() noexcept;

  mutable Corpus corpus_;  // listing its fields changes nothing
  std::string options_;
  std::vector<Part> parts_;
  // For each byte: 0 until `holds` is asked, and then 1 more than its answer.
  mutable std::array<std::atomic<uint8_t>, UINT8_MAX + 1> held_{};
};

// Fails for an empty or a null one.
void check_pattern(Bytes pattern);

// The file that the classic calls mean by `name`.
std::string with_extension(const std::string& name, const Backend& backend);

// The linked backend of that name. `who` starts the message if there is none.
const Backend& backend_named(std::string_view name, std::string_view who);

}  // namespace calzone
