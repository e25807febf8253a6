// An open file. Every failure throws an error that names the file and the cause.
#pragma once

#include <array>
#include <cstdint>

#include <optional>
#include <span>
#include <string>
#include <utility>

#include "src/file/array.hpp"

namespace calzone {

// A file's identity, with the size and modification time that show whether it has changed.
struct FileVersion {
  uint64_t device = 0;
  uint64_t inode = 0;
  uint64_t size = 0;
  std::array<int64_t, 2> written_at = {};

  // Nothing if there is no such file.
  static std::optional<FileVersion> at(const std::string& path);

  bool is_same_file(const FileVersion& other) const {
    return device == other.device && inode == other.inode;
  }

  friend bool operator==(const FileVersion&, const FileVersion&) = default;
};

class File {
 public:
  // Takes over `descriptor`. `name` is for messages.
  File(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}
  File(File&& other) noexcept
      : descriptor_(std::exchange(other.descriptor_, -1)),
        name_(std::move(other.name_)),
        closed_(std::move(other.closed_)) {}
  File& operator=(File&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    std::swap(name_, other.name_);
    std::swap(closed_, other.closed_);
    return *this;
  }
  ~File() { close(); }

  // Refuses a folder. It does not wait for the writer of a pipe.
  static File open(const std::string& path);

  // For a File that has no descriptor yet. Takes ownership of the result of open(2), and returns
  // whether it is valid. A descriptor below 3 is moved higher, so that the program's standard
  // output or error cannot go into the file.
  bool adopt(int descriptor);

  void close() noexcept;

  // Closes the descriptor if the process has used half of those that it may have. Afterwards only
  // read_at and the hints work. They open the file again each time, and
  // still work if the file is deleted.
  void spare_descriptor();

  int descriptor() const { return descriptor_; }
  const std::string& name() const { return name_; }

  // Nothing for a pipe or a device.
  std::optional<uint64_t> size() const;

  // Reads what has arrived, and waits only if nothing has. Returns 0 at the end of the file. Like
  // every long read and write here, the wait can be cancelled.
  size_t read_some(std::span<uint8_t> out) const;
  // Whether read_some would return within that time.
  bool is_readable_within(int milliseconds) const;

  // Reads until `out` is full or the file ends. Returns the number of bytes read.
  size_t read(std::span<uint8_t> out) const;

  void write(Bytes bytes) const;

  // These two are thread-safe. Reading past the end of the file is an error.
  void read_at(uint64_t offset, std::span<uint8_t> out) const;
  void write_at(uint64_t offset, Bytes bytes) const;

  // These three concern the system's cache of the file. They are thread-safe hints.
  bool is_cached(uint64_t offset) const noexcept;
  // Starts reading, and does not wait.
  void will_need(Range bytes) const noexcept;
  void set_read_ahead(bool is_on) const noexcept;

  // Whether `path` names this very file.
  bool is_at(const std::string& path) const;

  FileVersion version() const;
  // Also works after spare_descriptor, unless the file has lost its path.
  std::optional<FileVersion> current_version() const;

  // The first `size` bytes, read-only. Nothing if the file system refuses to map the file.
  std::optional<Section> map(uint64_t size) const;
  // The first `size` bytes, read into memory.
  Section load(uint64_t size) const;

 private:
  struct Closed {
    std::string path;  // absolute
    FileVersion version;
    Section mapping;  // keeps the file's data on the disk
  };

  // Returns a closed file with a new descriptor, or with none if it has lost its path.
  File reopened() const noexcept;
  void read_closed(uint64_t offset, std::span<uint8_t> out) const;

  int descriptor_;
  std::string name_;
  std::unique_ptr<const Closed> closed_;
};

}  // namespace calzone
