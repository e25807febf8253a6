// Changes a single-file dyn index in memory, and saves it again.
#include "src/base/error.hpp"
#include "src/file/atomic_file.hpp"
#include "src/file/lock.hpp"
#include "src/write/change.hpp"
#include "src/write/writers.hpp"

namespace calzone {
namespace {

class FileChange final : public Change {
 public:
  FileChange(const std::string& path, const Options& options)
      : Change(path, options), lock_(Lock::on(path)) {
    refuse_shard_of_folder(path, "change");
    open_index(1);
    if (index()->members()[0].corpus().collection() == nullptr) {
      fail(CALZONE_ERROR_UNSUPPORTED, "cannot change ", in_quotes(path), ": its backend is ",
           index()->backend_name(),
           ". Build it with `shard_size` or `index=dyn`, or make it a sharded index with join");
    }
    AtomicFile::check(path);
  }

 private:
  void add_bytes(Bytes bytes) override {
    if (!name_) fail(CALZONE_ERROR_ARGUMENT, "bytes were appended before the first document");
    bytes_ += chars_of(bytes);
  }

  void add_document(uint64_t /*number*/, std::string_view name) override {
    insert_document();
    name_ = name;
    added_.emplace_back();
  }

  void set_source(const SharedSource& source) override { added_.back() = source; }

  void add_notes(std::string_view notes) override {
    if (!name_) fail(CALZONE_ERROR_ARGUMENT, "a note came before the first document");
    document_notes_ += notes;
  }

  void insert_document() {
    if (name_) changing()->add(*name_, bytes_of(bytes_), document_notes_);
    name_.reset();
    bytes_.clear();
    document_notes_.clear();
  }

  // The documents that are removed keep their numbers, but not their sources.
  SourceTable sources_after_change() {
    SourceTable::Builder table;
    const Documents& documents = index()->documents();
    const Member& member = index()->members()[0];
    SharedSource source = std::make_shared<const Source>();
    uint64_t run = UINT64_MAX;
    for (uint64_t number = 0; number < documents.size(); ++number) {
      if (!documents.is_removed(number) && !removing().contains(number)) {
        if (number >= first_added()) {
          source = added_[number - first_added()];
        } else if (const uint64_t own = member.sources().run_of(number);
                   std::exchange(run, own) != own) {
          source = std::make_shared<const Source>(source_of(*index(), number));
        }
      }
      table.add(source, 1);
    }
    for (Source& trimmed : trimmed_sources()) table.add(std::move(trimmed), 0);
    return std::move(table).finish();
  }

  void finish() override {
    insert_document();
    SourceTable sources = sources_after_change();
    for (const uint64_t number : removing()) changing()->remove(number);
    Shard& shard = changing()->single_file_shard("saving");
    shard.set_labels(std::move(sources), notes());
    repeats().report([&] { return changing(); }, first_added());
    lock_.require_held();
    shard.save(path());
  }

  Lock lock_;
  std::optional<std::string> name_;
  std::string bytes_;
  std::string document_notes_;
  std::vector<SharedSource> added_;  // by document
};

}  // namespace

std::unique_ptr<Writer> change_file(const std::string& path, const Options& options) {
  return std::make_unique<FileChange>(path, options);
}

}  // namespace calzone
