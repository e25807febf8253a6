// Rewrites the files of an index in the current format version. The sections are copied as they
// are, in little memory.
#include <unistd.h>

#include "src/base/job.hpp"
#include "src/file/atomic_file.hpp"
#include "src/file/lock.hpp"
#include "src/file/promotion.hpp"
#include "src/write/shard_folder.hpp"
#include "src/write/writers.hpp"

namespace calzone {
namespace {

bool is_current(const IndexFile& file) { return file.layout().container.version == kFormatVersion; }

Container current_fields(const SharedIndexFile& file) {
  Container container = open_fields(file, std::make_shared<Reading>(kOnDemand), false).container;
  container.version = kFormatVersion;
  return container;
}

uint64_t upgrade_file(const std::string& path, const Job& job) {
  refuse_shard_of_folder(path, "upgrade");
  const IndexFile first(path);
  if (first.layout().container.backend == Manifest::kBackendName)
    fail(CALZONE_ERROR_NOT_AN_INDEX, first.name(),
         " is the manifest of a sharded index; upgrade its folder instead");
  if (!first.is_regular())
    fail(CALZONE_ERROR_IO, "cannot upgrade ", first.name(), ": it is not a regular file");
  if (is_current(first)) return 0;
  AtomicFile::check(path);
  const Lock lock = Lock::on(path);
  // Another writer may have replaced the file meanwhile.
  const SharedIndexFile file = open_index_file(path);
  if (is_current(*file)) return 0;
  job.report("upgrading", 0, 1);
  const Container container = current_fields(file);
  lock.require_held();
  save_container(container, path);
  return 1;
}

SharedIndexFile listed_file(const std::string& folder, const Manifest::Entry& entry) {
  SharedIndexFile file = open_index_file(path_within(folder, shard_file_name(entry.id)));
  entry.require_file(*file);
  return file;
}

std::vector<Manifest::Entry*> old_entries(const std::string& folder, Manifest& manifest) {
  std::vector<Manifest::Entry*> old;
  for (auto* list : {&manifest.shards, &manifest.removals}) {
    for (Manifest::Entry& entry : *list) {
      if (!is_current(*listed_file(folder, entry))) old.push_back(&entry);
    }
  }
  return old;
}

// An old shard stays until a manifest no longer lists it, so its copy needs another name. The
// manifest is written every so often, which limits the disk space that is needed.
uint64_t upgrade_folder(const std::string& path, const Job& job) {
  constexpr uint64_t kBytesPerCommit = 1024 * kMiB;
  // A folder that is current need not be writable.
  const std::unique_ptr<ShardFolder> folder =
      access(path.c_str(), W_OK) == 0 ? ShardFolder::open(path) : nullptr;
  Manifest manifest = Manifest::read(path);
  const bool has_old_manifest = !is_current(IndexFile(path_within(path, Manifest::kFileName)));
  const std::vector<Manifest::Entry*> old = old_entries(path, manifest);
  const uint64_t files = old.size() + (has_old_manifest ? 1 : 0);
  if (files == 0) return 0;
  if (folder == nullptr)
    fail(CALZONE_ERROR_IO, "cannot upgrade ", in_quotes(path), ": the folder is not writable");
  uint64_t uncommitted = 0;
  for (size_t at = 0; at < old.size(); ++at) {
    job.report("upgrading", at, old.size());
    Manifest::Entry& entry = *old[at];
    const SharedIndexFile file = listed_file(path, entry);
    for (entry.id ^= entry.header_checksum; FileVersion::at(folder->shard_path(entry.id));)
      ++entry.id;
    entry.header_checksum = folder->save(current_fields(file), entry.id);
    if ((uncommitted += file->layout().file_size) < kBytesPerCommit) continue;
    folder->commit(manifest);
    folder->sweep();
    uncommitted = 0;
  }
  folder->commit(manifest);
  return files;
}

}  // namespace

uint64_t upgrade_index(const std::string& path, ProgressCallback progress) {
  const Job job(1, progress.receive, progress.context);
  return is_folder(path) ? upgrade_folder(path, job) : upgrade_file(path, job);
}

}  // namespace calzone
