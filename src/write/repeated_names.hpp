// Notices names that repeat within one source. It needs about two bytes of memory per document.
#pragma once

#include "src/collection/index.hpp"
#include "src/file/number_log.hpp"

namespace calzone {

class RepeatedNames {
 public:
  // Past `most_memory`, the hashes of the names go to a scratch file in `folder`.
  explicit RepeatedNames(uint64_t most_memory = UINT64_MAX, const std::string& folder = {})
      : hashes_(most_memory, folder) {}

  // Call this for each document. `identity` is that of its source. An empty name never repeats.
  void add(std::string_view name, NameKind kind, std::string_view identity);

  // Warns once if any name repeats. Only then does it call open_index(), which returns an index
  // that has the documents from the number `first` on.
  void report(const std::function<std::shared_ptr<const Index>()>& open_index, uint64_t first = 0);

 private:
  NumberLog hashes_;
};

}  // namespace calzone
