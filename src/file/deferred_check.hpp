// Verifies the checksums of a mapped file after it is opened. They are verified once, as soon as
// that is cheap relative to the work of the queries. The file may then also be loaded into memory.
// This class is thread-safe.
#pragma once

#include <atomic>
#include <mutex>

#include "src/file/container.hpp"

namespace calzone {

class DeferredCheck {
 public:
  // `header_checksum` is the file's checksum when it was opened. Error messages use `name`.
  DeferredCheck(Image image, uint64_t header_checksum, std::string name, bool may_load = false)
      : image_(std::move(image)),
        header_checksum_(header_checksum),
        name_(std::move(name)),
        may_load_(may_load) {}

  // Whether verifying `bytes` takes under two milliseconds, or about a tenth of the time of `steps`
  // steps of a search.
  static bool is_cheap(uint64_t bytes, uint64_t steps);

  // Returns 0 after the file has been verified.
  uint64_t unverified_bytes() const { return is_verified_ ? 0 : image_.front.bytes.size(); }

  // Fails if the file is damaged.
  void verify() const;

  bool may_load() const { return may_load_; }
  // Records the search steps that a query is about to take. Once huge pages would have saved more
  // time over all steps than loading costs, the file is loaded and verified, if `may_load` allows
  // it.
  void expect(uint64_t steps) const;

  // Fails if another program has truncated or overwritten the file.
  void require_unchanged() const;

 private:
  void verify_now() const;

  Image image_;
  uint64_t header_checksum_;
  std::string name_;
  mutable std::atomic<bool> may_load_;
  mutable std::atomic<uint64_t> steps_ = 0;
  mutable std::mutex mutex_;
  mutable std::atomic<bool> is_verified_ = false;
};

}  // namespace calzone
