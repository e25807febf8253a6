// A thread-safe LRU cache that reads the pages of paged sections and verifies their checksums.
#pragma once

#include <array>
#include <atomic>
#include <list>
#include <optional>
#include <unordered_map>
#include <vector>

#include "src/file/index_file.hpp"
#include "src/file/reading.hpp"

namespace calzone {

// A page without its checksum. It stays valid after the cache evicts it.
using Page = Array<uint8_t>;

// A page's last bytes are the checksum of the others, seeded with its key.
constexpr uint64_t kPageChecksumSize = 8;
uint64_t page_checksum(Bytes page, uint64_t key);

struct PagedSection {
  Extent extent;
  uint64_t page_size = kDiskBlock;
  // Page i has the key first_key + i, which no other page of the index has.
  uint64_t first_key = 0;
};

class PageCache {
 public:
  explicit PageCache(ReadSettings settings = {}) : settings_(settings) {}

  // Call this before any page of an opened index is fetched. `file` must outlive the cache.
  void configure(ReadSettings settings, const IndexFile& file) {
    settings_ = settings;
    file_ = &file;
  }

  // `numbers` must be in ascending order. Consecutive uncached pages are read in one request, and
  // all requests are in flight together.
  std::vector<Page> fetch(const PagedSection& section, std::span<const uint64_t> numbers) const;

  uint64_t pages_read() const { return pages_read_; }

 private:
  // A subset of the keys with its own lock, so that threads seldom wait.
  class Shard {
   public:
    std::optional<Page> find(uint64_t key);
    void keep(uint64_t key, const Page& page, uint64_t most_pages);

   private:
    struct Entry {
      uint64_t key;
      Page page;
    };

    struct Kept {
      std::list<Entry> entries;  // the most recently used first
      std::unordered_map<uint64_t, std::list<Entry>::iterator> by_key;
    };

    Locked<Kept> kept_;
  };

  uint64_t shards_in_use() const;
  Shard& shard_of(uint64_t key) const { return shards_[key % shards_in_use()]; }

  void read(const PagedSection& section, uint64_t first, std::span<Page> out) const;

  ReadSettings settings_;
  const IndexFile* file_ = nullptr;
  mutable std::atomic<uint64_t> pages_read_ = 0;
  mutable std::array<Shard, 32> shards_;
};

}  // namespace calzone
