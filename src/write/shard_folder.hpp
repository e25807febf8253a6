// The folder of a sharded index, locked for its one writer.
#pragma once

#include "src/collection/index.hpp"
#include "src/file/lock.hpp"

namespace calzone {

class ShardFolder {
 public:
  // Locks a folder for a new index. It creates the folder if necessary, and waits for any other
  // writer. Finished shards are kept after a failure, so that the next build can reuse them.
  // New files get at most the `allowed` permissions.
  static std::unique_ptr<ShardFolder> create(std::string path, mode_t allowed = ACCESSPERMS);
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

  // Whether a file is no more readable than the index that is in the folder.
  bool admits(const std::string& path) const {
    return (shared_permissions(path) & ~older_permissions_) == 0;
  }
  // Returns the checksum of the new file's header.
  uint64_t save(const Container& shard, uint64_t id) const {
    return save_container(shard, shard_path(id), access_);
  }

  std::shared_ptr<const Index> open_uncommitted(const Manifest& manifest) const;
  void commit(const Manifest& manifest);
  // Deletes the files that the manifest does not list.
  void sweep() const noexcept;
  // Deletes the parts that a build on a cluster has left, which have copies of the shards.
  void delete_parts() const;

 private:
  explicit ShardFolder(std::string path) : path_(std::move(path)) {}

  // Returns false if the folder was deleted while this call waited for the lock.
  bool lock();
  void take_after_index();

  std::string path_;
  std::optional<Lock> lock_;
  Access access_;
  mode_t older_permissions_ = ACCESSPERMS;
  bool is_new_ = false;
  bool sweeps_at_end_ = false;
};

}  // namespace calzone
