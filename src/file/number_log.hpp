// Numbers that are written one by one and read back in order, in memory or in a scratch file.
#pragma once

#include "src/file/collector.hpp"

namespace calzone {

class NumberLog {
 public:
  // Past `most_memory`, the numbers go to a scratch file in `folder`.
  NumberLog(uint64_t most_memory, const std::string& folder)
      : bytes_("the list of documents", most_memory, folder) {}

  void append(uint64_t number) {
    bytes_.append({reinterpret_cast<const uint8_t*>(&number), sizeof number});
    largest_ = std::max(largest_, number);
  }

  uint64_t size() const { return bytes_.size() / sizeof(uint64_t); }
  uint64_t largest() const { return largest_; }

  // Calls visit(numbers) for one piece after another.
  template <class Visit>
  void read(Visit visit) {
    bytes_.read([&](Bytes piece) {
      visit(std::span(reinterpret_cast<const uint64_t*>(piece.data()), piece.size() / 8));
    });
  }

 private:
  Collector bytes_;
  uint64_t largest_ = 0;
};

}  // namespace calzone
