// The folder of a sharded index, locked for its one writer.
#pragma once

#include "src/index/manifest.hpp"
#include "src/store/file.hpp"

namespace calzone {

class ShardFolder {
 public:
  // Locks a folder for a new index. It creates the folder if necessary, and waits for any other
  // writer. Finished shards are kept after a failure, so that the next build can reuse them.
  static std::unique_ptr<ShardFolder> create(std::string path);
  // Locks a folder for a change. Shard files and temporary files that the manifest does not list
  // are deleted, both at once and on destruction.
  static std::unique_ptr<ShardFolder> open(std::string path);

  ShardFolder(const ShardFolder&) = delete;
  ShardFolder& operator=(const ShardFolder&) = delete;
  ~ShardFolder();

  const std::string& path() const { return path_; }
  std::string shard_path(uint64_t id) const { return path_within(path_, shard_file_name(id)); }

  // Returns the header checksum of shard `id`, if its file exists, is intact, and has that length.
  std::optional<uint64_t> finished_shard(uint64_t id, uint64_t length) const;

  void commit(const Manifest& manifest);

 private:
  explicit ShardFolder(std::string path) : path_(std::move(path)) {}

  // Returns false if the folder was deleted while this call waited for the lock.
  bool lock();
  void sweep() const noexcept;

  std::string path_;
  std::optional<File> lock_;
  bool is_new_ = false;
  bool sweeps_at_end_ = false;
};

}  // namespace calzone
