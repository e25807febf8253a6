#include "src/index/shard_folder.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <set>

#include "src/index/shard.hpp"
#include "src/store/atomic_file.hpp"
#include "src/store/lock.hpp"
#include "util/error.hpp"

namespace calzone {
namespace {

constexpr const char* kLockName = "calzone.lock";

bool is_sweepable(std::string_view name) {
  return is_shard_file_name(name) || name.starts_with(".calzone-");
}

void require_own_folder(const std::string& path) {
  if (!is_folder(path)) {
    fail(CALZONE_ERROR_IO, "cannot write a sharded index to ", in_quotes(path),
         ": it is a file, and the index is a folder. Remove the file, or choose another name");
  }
  const FolderEntries entries(path);
  bool has_other_files = false;
  for (size_t at = 0; at < entries.size(); ++at) {
    const std::string_view name = entries[at];
    if (name == kLockName || name == Manifest::kFileName) return;
    has_other_files |= name != "lost+found" && !is_sweepable(name);
  }
  if (has_other_files) {
    fail(CALZONE_ERROR_IO, "cannot write a sharded index to ", in_quotes(path),
         ": that folder contains other files. Choose a new or empty folder");
  }
}

}  // namespace

std::unique_ptr<ShardFolder> ShardFolder::create(std::string path) {
  std::unique_ptr<ShardFolder> folder(new ShardFolder(std::move(path)));
  do {
    folder->is_new_ = mkdir(folder->path_.c_str(), 0777) == 0;
    if (!folder->is_new_ && errno != EEXIST) fail_io("make the folder", folder->path_);
    require_own_folder(folder->path_);
  } while (!folder->lock());
  AtomicFile::check(path_within(folder->path_, Manifest::kFileName));
  return folder;
}

std::unique_ptr<ShardFolder> ShardFolder::open(std::string path) {
  std::unique_ptr<ShardFolder> folder(new ShardFolder(std::move(path)));
  do {
    Manifest::read(folder->path_);  // so that no lock file is created in an unrelated folder
  } while (!folder->lock());
  AtomicFile::check(path_within(folder->path_, Manifest::kFileName));
  folder->sweep();
  folder->sweeps_at_end_ = true;
  return folder;
}

ShardFolder::~ShardFolder() {
  if (sweeps_at_end_) sweep();
  try {
    if (!is_new_ || sweeps_at_end_ || FolderEntries(path_).size() > (lock_ ? 1 : 0)) return;
    if (lock_) unlink(path_within(path_, kLockName).c_str());
    rmdir(path_.c_str());
  } catch (const std::exception&) {
    // An empty folder does no harm.
  }
}

bool ShardFolder::lock() {
  const std::string path = path_within(path_, kLockName);
  File made(-1, path);
  if (!made.adopt(
          ::open(path.c_str(), O_WRONLY | O_CREAT | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, 0666)) &&
      errno != ENOENT)
    fail_io("write", path);
  lock_ = lock_if_present(path);
  return lock_.has_value();
}

std::optional<uint64_t> ShardFolder::finished_shard(uint64_t id, uint64_t length) const {
  if (!FileVersion::at(shard_path(id))) return std::nullopt;
  try {
    const std::unique_ptr<Shard> shard = Shard::open(shard_path(id), Check::kEverything);
    if (shard->corpus().length() == length) return shard->header_checksum();
  } catch (const Error& error) {
    if (error.code() != CALZONE_ERROR_DAMAGED && error.code() != CALZONE_ERROR_NOT_AN_INDEX) throw;
  }
  return std::nullopt;
}

void ShardFolder::commit(const Manifest& manifest) {
  manifest.write(path_);
  sweeps_at_end_ = true;
}

// Deletes unlisted files. It rereads the manifest, since a commit can fail after replacing it.
void ShardFolder::sweep() const noexcept {
  try {
    const Manifest manifest = Manifest::read(path_);
    std::set<std::string, std::less<>> listed;
    for (const auto* list : {&manifest.shards, &manifest.removals}) {
      for (const Manifest::Entry& entry : *list) listed.insert(shard_file_name(entry.id));
    }
    const FolderEntries entries(path_);
    for (size_t at = 0; at < entries.size(); ++at) {
      if (is_sweepable(entries[at]) && !listed.contains(entries[at]))
        unlink(path_within(path_, entries[at]).c_str());
    }
  } catch (const std::exception&) {
    // The next change tries again.
  }
}

}  // namespace calzone
