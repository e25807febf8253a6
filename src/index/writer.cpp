#include "src/index/writer.hpp"

#include "src/base/warnings.hpp"
#include "src/index/folder_writer.hpp"
#include "src/index/presets.hpp"
#include "src/index/shard_builder.hpp"
#include "src/store/atomic_file.hpp"
#include "src/store/lock.hpp"
#include "util/error.hpp"

namespace calzone {
namespace {

constexpr OptionSpec kCreateOptions[] = {kNamesOption, size_option(kShardSizeOption.name)};
constexpr OptionSpec kChangeOptions[] = {
    kNamesOption,   flag_option("replace"), flag_option("compact"), kShardSizeOption,
    kThreadsOption, size_option("memory"),  text_option("tmpdir"),  kSorterOption};

// The output's extension does not select a backend, which may surprise a user who names none.
void warn_of_extension(const std::string& path, const Options& options) {
  const auto backends = linked_backends();
  for (const Backend* other : backends.subspan(1)) {
    if (!path.ends_with(other->extension) || options.has("index") || options.has("preset"))
      continue;
    warn(in_quotes(path), " will use the default backend, ", backends[0]->name,
         ", whatever its extension; use --index ", other->name, " to choose ", other->name);
  }
}

class FileBuild final : public Writer {
 public:
  FileBuild(std::string path, const BuildPlan& plan, ProgressCallback progress)
      : path_(std::move(path)), plan_(plan), progress_(progress) {
    AtomicFile::check(path_);
    check_lockable(path_);
  }

  void begin_document(std::string_view name) override { text().begin_document(name); }
  void append(Bytes bytes) override { text().append(bytes); }
  void add_notes(std::string_view notes) override { text().add_notes(notes); }

  // If this file turns out to be the whole text, the build reads it in place without copying it.
  void append_file(const std::string& path) override {
    if (text_ || only_file_) return Writer::append_file(path);
    only_file_ = path;
  }

  void commit() override {
    const std::unique_ptr<Shard> index =
        only_file_ ? build_from_file(plan_, *only_file_, progress_.receive, progress_.context)
                   : text().finish(progress_.receive, progress_.context);
    warn_of_repeated_names(index->corpus().documents(), 0, naming_in(plan_.options()));
    Job(1, progress_.receive, progress_.context).report("saving", 0, 1);
    // Without the lock, a concurrent change could overwrite the new index with the old documents.
    const std::optional<File> lock = lock_if_present(path_);
    index->save(path_);
  }

 private:
  TextBuilder& text() {
    if (!text_) text_.emplace(plan_, "the text");
    if (const auto path = std::exchange(only_file_, std::nullopt)) Writer::append_file(*path);
    return *text_;
  }

  std::string path_;
  BuildPlan plan_;
  ProgressCallback progress_;
  std::optional<TextBuilder> text_;
  std::optional<std::string> only_file_;
};

// Changes a single-file dyn index in memory, and saves it again.
class FileChange final : public Writer {
 public:
  FileChange(std::string path, const Options& options)
      : path_(std::move(path)),
        lock_(lock_file(path_)),
        index_(open_for_change(path_)),
        names_(index_->documents(), options) {}

  const Index* index() const override { return index_.get(); }

  void begin_document(std::string_view name) override {
    add_document();
    const Documents& documents = index_->documents();
    // A single text becomes document 0.
    const uint64_t number = std::max<uint64_t>(documents.size(), index_->length() > 0 ? 1 : 0);
    for (const uint64_t older :
         names_.admit(name, number, [&](uint64_t which) { return documents.is_removed(which); }))
      index_->remove(older);
    name_ = name;
  }

  void append(Bytes bytes) override {
    if (!name_) fail(CALZONE_ERROR_ARGUMENT, "bytes were appended before the first document");
    bytes_ += chars_of(bytes);
  }

  // A dyn index stores no notes.
  void add_notes(std::string_view /*notes*/) override {}

  void remove(uint64_t document) override { index_->remove(document); }

  void commit() override {
    add_document();
    names_.warn_of_repeats(index_->documents());
    index_->single_file_shard("saving").save(path_);
  }

 private:
  static std::unique_ptr<Index> open_for_change(const std::string& path) {
    auto index = Index::open(path, {Check::kHeader});
    if (index->members()[0].corpus().collection() == nullptr) {
      fail(CALZONE_ERROR_UNSUPPORTED, "cannot change ", in_quotes(path), ": its backend is ",
           index->backend_name(),
           ". Build it with --shard-size or --index dyn, or make it a sharded index with `calzone "
           "join`");
    }
    AtomicFile::check(path);
    return index;
  }

  void add_document() {
    if (name_) index_->add(*name_, bytes_of(bytes_));
    name_.reset();
    bytes_.clear();
  }

  std::string path_;
  File lock_;
  std::unique_ptr<Index> index_;
  NameGuard names_;
  std::optional<std::string> name_;
  std::string bytes_;
};

}  // namespace

std::unique_ptr<Writer> Writer::create(const std::string& path, std::string_view options,
                                       ProgressCallback progress) {
  const Options given(options, {{kCreateOptions[1], kPresetOption, text_option("index")}});
  const Preset* const preset = given.text("index") == "dyn" ? nullptr : preset_in(given);
  if (const uint64_t size =
          given.number(kShardSizeOption.name, preset == nullptr ? 0 : preset->shard_size);
      size > 0)
    return build_folder(path,
                        {concat(options, " shard_size=", size), UnknownNames::kRefuse,
                         kCreateOptions, BuildPlan::kForShards},
                        progress);
  if (is_folder(path) && FileVersion::at(path_within(path, Manifest::kFileName))) {
    fail(CALZONE_ERROR_IO, "cannot write a single file to ", in_quotes(path),
         ": it is the folder of a sharded index. Give --shard-size to replace that index");
  }
  const BuildPlan plan(options, UnknownNames::kRefuse, kCreateOptions);
  auto writer = std::make_unique<FileBuild>(path, plan, progress);
  warn_of_extension(path, plan.options());
  return writer;
}

std::unique_ptr<Writer> Writer::open(const std::string& path, std::string_view options,
                                     ProgressCallback progress) {
  const Options given = Options::all_known(options, kChangeOptions, "calzone_writer_open");
  if (is_folder(path)) return change_folder(path, given, progress);
  for (const char* name : {"shard_size", "memory"}) {
    if (given.has(name))
      fail(CALZONE_ERROR_OPTION, "the option ", name, " is for changing a sharded index, and ",
           in_quotes(path), " is not a folder");
  }
  return std::make_unique<FileChange>(path, given);
}

void Writer::append_file(const std::string& path) {
  const File file = File::open(path);
  read_pieces(file, [&](Bytes piece) { append(piece); });
}

void Writer::remove(uint64_t document) {
  fail(CALZONE_ERROR_ARGUMENT, "cannot remove document ", document,
       " from an index that is being built");
}

NameGuard::NameGuard(const Documents& documents, const Options& options)
    : documents_(documents),
      naming_(naming_in(options)),
      replaces_(options.flag("replace")),
      keys_(naming_) {}

std::vector<uint64_t> NameGuard::admit(std::string_view name, uint64_t document,
                                       const std::function<bool(uint64_t)>& is_removed) {
  first_added_ = std::min(first_added_, document);
  const std::string key(keys_(name));
  if (key.empty()) return {};
  if (!older_) older_.emplace(documents_, naming_);
  std::vector<uint64_t> same = older_->find(key);
  // A file that is named twice is one file, but records of one name may differ.
  if (!may_repeat()) {
    const auto [place, is_new] = added_.try_emplace(key, document);
    if (!is_new) same.push_back(std::exchange(place->second, document));
  }
  std::erase_if(same, is_removed);
  const std::string shown = in_quotes(naming_ == Naming::kRecords ? key : name);
  if (!same.empty() && !replaces_) {
    fail(CALZONE_ERROR_ARGUMENT, "the index has a document ", shown,
         " already; use --replace to replace it");
  }
  if (same.size() > 1)
    warn(same.size(), " documents have the name ", shown, ", and all of them are replaced");
  return same;
}

void NameGuard::warn_of_repeats(const Documents& documents) const {
  if (may_repeat() && first_added_ < documents.size())
    warn_of_repeated_names(documents, first_added_, naming_);
}

}  // namespace calzone
