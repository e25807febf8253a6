#include "src/write/shard_folder.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <set>

#include "src/base/error.hpp"
#include "src/file/atomic_file.hpp"

namespace calzone {
namespace {

constexpr const char* kLockName = "calzone.lock";

constexpr const char* kPartsName = ".calzone-parts";

// A name alone does not show that a file is ours.
bool is_sweepable(const std::string& folder, std::string_view name) {
  if (!is_shard_file_name(name) && !AtomicFile::is_temporary_name(name)) return false;
  const std::string path = path_within(folder, name);
  struct stat status {};
  return lstat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) &&
         (status.st_size == 0 || is_index_file(path));
}

bool is_part_name(std::string_view name) {
  return name.size() == 32 && name.find_first_not_of("0123456789abcdef") == std::string_view::npos;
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
    has_other_files |= name != "lost+found" && name != kPartsName && !is_sweepable(path, name);
  }
  if (has_other_files) {
    fail(CALZONE_ERROR_IO, "cannot write a sharded index to ", in_quotes(path),
         ": that folder contains other files. Choose a new or empty folder");
  }
}

}  // namespace

std::unique_ptr<ShardFolder> ShardFolder::create(std::string path, mode_t allowed) {
  std::unique_ptr<ShardFolder> folder(new ShardFolder(std::move(path)));
  do {
    folder->is_new_ = mkdir(folder->path_.c_str(), 0777) == 0;
    if (!folder->is_new_ && errno != EEXIST) fail_io("make the folder", folder->path_);
    require_own_folder(folder->path_);
  } while (!folder->lock());
  folder->take_after_index();
  folder->access_.allowed &= allowed;
  return folder;
}

std::unique_ptr<ShardFolder> ShardFolder::open(std::string path) {
  std::unique_ptr<ShardFolder> folder(new ShardFolder(std::move(path)));
  do {
    Manifest::read(folder->path_);  // so that no lock file is created in an unrelated folder
  } while (!folder->lock());
  folder->take_after_index();
  folder->sweep();
  folder->sweeps_at_end_ = true;
  return folder;
}

void ShardFolder::take_after_index() {
  const std::string manifest = path_within(path_, Manifest::kFileName);
  AtomicFile::check(manifest);
  if (!FileVersion::at(manifest)) return;
  try {
    older_permissions_ = Manifest::read(path_).permissions(path_);
  } catch (const Error& error) {
    // A damaged index may be replaced.
    if (error.code() != CALZONE_ERROR_DAMAGED && error.code() != CALZONE_ERROR_NOT_AN_INDEX) throw;
    older_permissions_ = shared_permissions(manifest);
  }
  access_ = {manifest, older_permissions_};
}

ShardFolder::~ShardFolder() {
  if (lock_ && !lock_->is_held()) return;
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
  lock_ = Lock::if_present(path);
  return lock_.has_value();
}

std::optional<uint64_t> ShardFolder::finished_shard(uint64_t id, uint64_t length) const {
  if (!FileVersion::at(shard_path(id)) || !admits(shard_path(id))) return std::nullopt;
  try {
    const std::unique_ptr<Shard> shard = Shard::open(shard_path(id), kOnDemand);
    if (shard->file_in_use()) shard->file_in_use()->verify();
    if (shard->corpus().length() == length) return shard->header_checksum();
  } catch (const Error& error) {
    if (error.code() != CALZONE_ERROR_DAMAGED && error.code() != CALZONE_ERROR_NOT_AN_INDEX) throw;
  }
  return std::nullopt;
}

std::shared_ptr<const Index> ShardFolder::open_uncommitted(const Manifest& manifest) const {
  return std::make_shared<const Index>(ShardSet::open(path_, manifest, {kOnDemand}), 1);
}

void ShardFolder::commit(const Manifest& manifest) {
  if (lock_) lock_->require_held();
  manifest.write(path_, access_);
  sweeps_at_end_ = true;
}

void ShardFolder::delete_parts() const {
  const std::string store = path_within(path_, kPartsName);
  if (!is_folder(store)) return;
  const FolderEntries parts(store);
  for (size_t part = 0; part < parts.size(); ++part) {
    const std::string folder = path_within(store, parts[part]);
    struct stat status {};
    if (!is_part_name(parts[part]) || lstat(folder.c_str(), &status) != 0 ||
        !S_ISDIR(status.st_mode))
      continue;
    const FolderEntries files(folder);
    for (size_t at = 0; at < files.size(); ++at) {
      const std::string_view name = files[at];
      const std::string path = path_within(folder, name);
      if ((name == kLockName || name == Manifest::kFileName || is_sweepable(folder, name)) &&
          unlink(path.c_str()) != 0)
        fail_io("delete", path);
    }
    rmdir(folder.c_str());
  }
  rmdir(store.c_str());
}

// It rereads the manifest, since a commit can fail after replacing it.
void ShardFolder::sweep() const noexcept {
  try {
    const Manifest manifest = Manifest::read(path_);
    std::set<std::string, std::less<>> listed;
    for (const auto* list : {&manifest.shards, &manifest.removals}) {
      for (const Manifest::Entry& entry : *list) listed.insert(shard_file_name(entry.id));
    }
    const FolderEntries entries(path_);
    for (size_t at = 0; at < entries.size(); ++at) {
      if (!listed.contains(entries[at]) && is_sweepable(path_, entries[at]))
        unlink(path_within(path_, entries[at]).c_str());
    }
  } catch (const std::exception&) {
    // The next change tries again.
  }
}

}  // namespace calzone
