// An open file. Every failure throws an error that names the file and the cause.
#pragma once

#include <array>
#include <cstdint>

#include <optional>
#include <span>
#include <string>
#include <utility>

#include "src/store/array.hpp"

namespace calzone {

class File {
 public:
  // Takes over `descriptor`. `name` is for messages.
  File(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}
  File(File&& other) noexcept
      : descriptor_(std::exchange(other.descriptor_, -1)), name_(std::move(other.name_)) {}
  File& operator=(File&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    std::swap(name_, other.name_);
    return *this;
  }
  ~File();

  // Refuses a folder.
  static File open(const std::string& path);

  // For a file made with no descriptor: takes over the result of open(2), and says if it is one.
  bool adopt(int descriptor) { return (descriptor_ = descriptor) >= 0; }

  int descriptor() const { return descriptor_; }
  const std::string& name() const { return name_; }

  // Nothing for a pipe or a device.
  std::optional<uint64_t> size() const;

  // Fills `out`, or as much of it as the file has left, and gives that number.
  size_t read(std::span<uint8_t> out) const;

  void write(Bytes bytes) const;

  // Any threads may call these at once. Bytes that the file lacks are an error.
  void read_at(uint64_t offset, std::span<uint8_t> out) const;
  void write_at(uint64_t offset, Bytes bytes) const;

  // Whether `path` names this very file.
  bool is_at(const std::string& path) const;

  // Differs once the file has been written to.
  std::array<int64_t, 3> version() const;

  // The first `size` bytes, read-only.
  Section map(uint64_t size) const;

 private:
  int descriptor_;
  std::string name_;
};

}  // namespace calzone
