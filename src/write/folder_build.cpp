// Builds a sharded index from documents.
#include "src/base/error.hpp"
#include "src/write/shard_builder.hpp"
#include "src/write/writers.hpp"

namespace calzone {
namespace {

class FolderBuild final : public Writer {
 public:
  FolderBuild(const std::string& path, BuildPlan plan, ProgressCallback progress)
      : Writer(path, plan.options(), RepeatedNames(plan.most_list_held(), plan.scratch_folder())),
        manifest_{0, plan.options().number(kShardSizeOption.name, 0), plan.shape()},
        folder_(ShardFolder::create(path)),
        shards_(*folder_, std::move(plan), manifest_.shard_size, progress) {}

  uint64_t shard_size() const override { return manifest_.shard_size; }

 private:
  void add_bytes(Bytes bytes) override {
    if (!bytes.empty()) shards_.append(bytes);
  }

  void start_document(std::string_view name, const Source& /*source*/) override {
    shards_.begin_document(manifest_.documents++, name);
  }
  void set_source(const SharedSource& source) override { shards_.set_source(source); }
  void add_notes(std::string_view notes) override { shards_.add_notes(notes); }

  void finish() override {
    if (manifest_.documents == 0) shards_.append({});  // even an empty text has a shard
    manifest_.shards = shards_.finish();
    manifest_.notes = notes();
    manifest_.set_trimmed(empty_sources());
    repeats().report([&] { return folder_->open_uncommitted(manifest_); });
    folder_->delete_parts();
    folder_->commit(manifest_);
  }

  Manifest manifest_;
  std::unique_ptr<ShardFolder> folder_;
  ShardBuilder shards_;
};

}  // namespace

std::unique_ptr<Writer> build_folder(const std::string& path, BuildPlan plan,
                                     ProgressCallback progress) {
  if (plan.options().has(kFilenameOption.name))
    fail(CALZONE_ERROR_OPTION,
         "the option filename cannot be used with `shard_size`: each shard has a file of its own");
  return std::make_unique<FolderBuild>(path, std::move(plan), progress);
}

}  // namespace calzone
