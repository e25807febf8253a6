// The checksums of a mapped file, which opening does not verify. They are verified once, as soon as
// that is cheap beside the work of the queries. Any threads may use it.
#pragma once

#include <atomic>
#include <mutex>

#include "src/store/container.hpp"

namespace calzone {

class DeferredCheck {
 public:
  // `header_checksum` is what the file had when it was opened. Errors call it `name`.
  DeferredCheck(Image image, uint64_t header_checksum, std::string name)
      : image_(std::move(image)), header_checksum_(header_checksum), name_(std::move(name)) {}

  // Whether verifying `bytes` takes under two milliseconds, or about a tenth of the time of `steps`
  // steps of a search.
  static bool is_cheap(uint64_t bytes, uint64_t steps);

  // 0 once they are verified.
  uint64_t unverified_bytes() const { return is_verified_ ? 0 : image_.front.bytes.size(); }

  // Fails if the file is damaged.
  void verify() const;

  // Fails if another program has cut the file, or has written other bytes into it.
  void require_unchanged() const;

 private:
  void verify_now() const;

  Image image_;
  uint64_t header_checksum_;
  std::string name_;
  mutable std::mutex mutex_;
  mutable std::atomic<bool> is_verified_ = false;
};

}  // namespace calzone
