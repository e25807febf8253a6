// How the files of one index are read, and what they share for that.
#pragma once

#include "src/base/bits.hpp"
#include "src/base/lazy.hpp"
#include "src/file/block_cache.hpp"

namespace calzone {

enum class Residence {
  kLoaded,    // read whole into memory, and checked at once
  kMapped,    // shared with the system's cache; guarded
  kOnDemand,  // read block by block into a private cache; guarded
};

struct ReadSettings {
  Residence residence = Residence::kLoaded;
  bool loads_if_busy = false;
  uint64_t most_loaded = UINT64_MAX;  // for all the files
  uint64_t cache_size = 32 * kMiB;
  bool direct = false;  // whether paged sections bypass the system's cache
  unsigned threads = 1;

  // Returns the settings for files whose fronts have size() bytes in all. Files that do not fit in
  // memory are read on demand, unless they are to be mapped in any case. `is_cold` says whether the
  // system's cache seems to lack some of them.
  ReadSettings suited_to(const std::function<uint64_t()>& size, bool is_cold) const;
};

constexpr ReadSettings kOnDemand = {.residence = Residence::kOnDemand};

// This class is thread-safe.
class Reading {
 public:
  explicit Reading(const ReadSettings& settings) : settings_(settings) {}

  const ReadSettings& settings() const { return settings_; }

  // Registers a guarded file. Returns the first of `size` keys that are its own, none of them 0.
  uint64_t add_file(uint64_t size) const { return 1 + total_size_.fetch_add(size); }

  const BlockCache& cache() const;

  // Whether the key has not been passed here lately.
  bool is_new_request(uint64_t key) const {
    const auto mark = static_cast<uint32_t>(key);
    return requests_[scaled(key * 0x9E3779B97F4A7C15, requests_.size())].exchange(
               mark, std::memory_order_relaxed) != mark;
  }

  // Whether the system can cache all the files, and the settings allow that much.
  bool fits_in_memory() const;
  // Takes memory for loading a file, and returns false if too little is left.
  bool claim(uint64_t size) const;
  void give_back(uint64_t size) const { claimed_ -= size; }

 private:
  uint64_t available() const;

  ReadSettings settings_;
  mutable std::atomic<uint64_t> total_size_ = 0;
  mutable std::atomic<uint64_t> claimed_ = 0;
  Lazy<uint64_t> available_;  // before any file was loaded
  Lazy<std::unique_ptr<BlockCache>> cache_;
  mutable std::array<std::atomic<uint32_t>, 1024> requests_{};
};

}  // namespace calzone
