// Creates a sharded index, either from documents or by joining indexes.
#include <fcntl.h>
#include <unistd.h>

#include "src/index/folder_writer.hpp"
#include "src/index/shard_builder.hpp"
#include "util/error.hpp"

namespace calzone {
namespace {

constexpr uint64_t kLeastJoinedShardSize = 64 * kMiB;
constexpr OptionSpec kJoinOptions[] = {kShardSizeOption, flag_option("link")};

void warn_of_repeats(const ShardFolder& folder, const Manifest& manifest, Naming naming) {
  warn_of_repeated_names(*ShardSet::open(folder.path(), manifest, {Check::kHeader}), 0, naming);
}

class FolderBuild final : public Writer {
 public:
  FolderBuild(const std::string& path, BuildPlan plan, ProgressCallback progress)
      : manifest_{0, plan.options().number(kShardSizeOption.name, 0), plan.shape()},
        naming_(naming_in(plan.options())),
        keys_(naming_),
        folder_(ShardFolder::create(path)),
        shards_(*folder_, std::move(plan), manifest_.shard_size, progress) {}

  Manifest* manifest() override { return &manifest_; }

  void begin_document(std::string_view name) override {
    shards_.begin_document(manifest_.documents++, name);
    if (const std::string_view key = keys_(name); !key.empty())
      key_hashes_.push_back(std::hash<std::string_view>()(key));
  }

  void append(Bytes bytes) override {
    if (!bytes.empty()) shards_.append(bytes);
  }

  void add_notes(std::string_view notes) override { shards_.add_notes(notes); }

  void commit() override {
    if (manifest_.documents == 0) shards_.append({});  // even an empty text has a shard
    manifest_.shards = shards_.finish();
    std::ranges::sort(key_hashes_);
    if (std::ranges::adjacent_find(key_hashes_) != key_hashes_.end())
      warn_of_repeats(*folder_, manifest_, naming_);
    folder_->commit(manifest_);
  }

 private:
  Manifest manifest_;
  Naming naming_;
  NameKeys keys_;
  std::vector<size_t> key_hashes_;  // so that the shards are opened only if names may repeat
  std::unique_ptr<ShardFolder> folder_;
  ShardBuilder shards_;
};

// Copies or links a shard. Returns its new entry, with `shift` added to its document numbers.
Manifest::Entry copy_shard(const Shard& shard, Manifest::Entry entry, uint64_t shift,
                           const ShardFolder& folder, bool links) {
  const std::string path = folder.shard_path(entry.id);
  const bool is_linked = links && (linkat(AT_FDCWD, shard.path().c_str(), AT_FDCWD, path.c_str(),
                                          AT_SYMLINK_FOLLOW) == 0 ||
                                   FileVersion::at(path) == FileVersion::at(shard.path()));
  const std::optional<uint64_t> there =
      is_linked ? shard.header_checksum()
                : folder.finished_shard(entry.id, shard.corpus().length());
  entry.header_checksum = there ? *there : shard.save(path);
  Numbering shifted;
  for (const Range run : entry.numbering.runs())
    shifted.append({run.begin + shift, run.end + shift});
  entry.numbering = std::move(shifted);
  return entry;
}

}  // namespace

std::unique_ptr<Writer> build_folder(const std::string& path, BuildPlan plan,
                                     ProgressCallback progress) {
  if (plan.options().has(kFilenameOption.name))
    fail(CALZONE_ERROR_OPTION,
         "the option filename cannot be used with shard_size: each shard has a file of its own");
  return std::make_unique<FolderBuild>(path, std::move(plan), progress);
}

void join_indexes(std::span<const std::string> inputs, const std::string& path,
                  std::string_view options, ProgressCallback progress) {
  const Options given = Options::all_known(options, kJoinOptions, "calzone_join");
  if (inputs.empty()) fail(CALZONE_ERROR_ARGUMENT, "there are no indexes to join");
  check_shard_count(inputs.size());
  const Job job(1, progress.receive, progress.context);
  const std::unique_ptr<ShardFolder> folder = ShardFolder::create(path);
  Manifest manifest;
  uint64_t largest = kLeastJoinedShardSize;
  bool has_samples = false;
  for (const std::string& input : inputs) {
    job.report("copying", &input - inputs.data(), inputs.size());
    const std::unique_ptr<Index> index = Index::open(input, {Check::kHeader});
    const uint64_t shift = manifest.documents;
    manifest.documents += index->documents().size();
    for (const Member& member : index->members()) {
      const Corpus& corpus = member.corpus();
      Manifest::Entry entry = member.entry();
      if (index->shards() == nullptr) {
        entry.id = member.shard()->header_checksum();
        entry.numbering.append({0, corpus.documents().size()});
      }
      if (entry.numbering.size() == 0 && inputs.size() > 1) {
        make_document(entry, corpus, input);
        ++manifest.documents;
      }
      manifest.shards.push_back(
          copy_shard(*member.shard(), std::move(entry), shift, *folder, given.flag("link")));
      largest = std::max(largest, corpus.length());
      if (has_samples) continue;
      has_samples = corpus.can_extract();
      if (has_samples || manifest.options.empty()) manifest.options = member.shard()->options();
    }
    for (size_t at = 0; at < index->removals().size(); ++at)
      manifest.removals.push_back(copy_shard(*index->removals()[at],
                                             index->shards()->manifest().removals[at], shift,
                                             *folder, given.flag("link")));
    if (manifest.options.empty()) manifest.options = index->options();
  }
  manifest.shard_size = given.number(kShardSizeOption.name, largest);
  warn_of_repeats(*folder, manifest, Naming::kWhole);
  folder->commit(manifest);
}

}  // namespace calzone
