// The suffix tree beside sdsl-lite's: size, a full traversal, and suffix links.
#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>

namespace calzone::bench {

// What a walk did. Two trees must agree on it.
struct Trail {
  uint64_t steps = 0;
  uint64_t sum = 0;

  void add(uint64_t value) {
    ++steps;
    sum += value;
  }
  bool operator==(const Trail&) const = default;
};

class TreeSubject {
 public:
  virtual ~TreeSubject() = default;

  virtual uint64_t size() const = 0;
  // Adds, for every node, 1 if it is a leaf; with `depths`, also an inner node's string depth.
  virtual Trail traverse(bool depths) const = 0;
  // From the parent of each row's leaf, up to `most` links or to the root. Adds each first row.
  virtual Trail follow_links(std::span<const uint64_t> rows, uint64_t most) const = 0;
};

double build_peer_tree(const std::string& text_path, const std::string& index_path);
std::unique_ptr<TreeSubject> load_peer_tree(const std::string& index_path);

// With `reuse`, our saved tree serves again, as the peer's always does.
std::string tree_report(const std::filesystem::path& text, const std::filesystem::path& indexes,
                        bool reuse);

}  // namespace calzone::bench
