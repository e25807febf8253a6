// The folder of a sharded index, as its one writer holds it.
#pragma once

#include "src/index/manifest.hpp"
#include "src/store/file.hpp"

namespace calzone {

class ShardFolder {
 public:
  // For a new index. It makes the folder if there is none, and waits for any other writer. Shards
  // that are finished stay after a failure, for the next build to use.
  static std::unique_ptr<ShardFolder> create(std::string path);
  // For a change. The files that no manifest lists go now, and again when it ends.
  static std::unique_ptr<ShardFolder> open(std::string path);

  ShardFolder(const ShardFolder&) = delete;
  ShardFolder& operator=(const ShardFolder&) = delete;
  ~ShardFolder();

  const std::string& path() const { return path_; }
  std::string shard_path(uint64_t id) const { return path_within(path_, shard_file_name(id)); }

  // The header checksum of the shard `id`, if its file is there, sound, and of that length.
  std::optional<uint64_t> finished_shard(uint64_t id, uint64_t length) const;

  void commit(const Manifest& manifest);

 private:
  explicit ShardFolder(std::string path) : path_(std::move(path)) {}

  // False if the folder went while it waited.
  bool lock();
  void sweep() const noexcept;

  std::string path_;
  std::optional<File> lock_;
  bool is_new_ = false;
  bool sweeps_at_end_ = false;
};

}  // namespace calzone
