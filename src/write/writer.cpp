#include "src/write/writer.hpp"

#include "src/base/error.hpp"
#include "src/collection/presets.hpp"
#include "src/file/input_sets.hpp"
#include "src/write/shard_builder.hpp"
#include "src/write/writers.hpp"

namespace calzone {
namespace {

constexpr OptionSpec kCreateOptions[] = {kNamesOption, size_option(kShardSizeOption.name),
                                         flag_option("force"), kTextKindOption};
constexpr OptionSpec kChangeOptions[] = {
    kNamesOption,          flag_option("replace"), flag_option("compact"),
    kShardSizeOption,      kThreadsOption,         size_option("memory"),
    text_option("tmpdir"), kSorterOption,          text_option("root")};

}  // namespace

Source stated_source(Naming naming, std::string_view name) {
  if (naming != Naming::kPaths || name.empty())
    return {naming == Naming::kRecords ? NameKind::kHeader : NameKind::kId};
  return {NameKind::kPath, std::string(name), working_folder()};
}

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
         ": it is the folder of a sharded index. Give `shard_size` to replace that index");
  }
  return build_file(path, {options, UnknownNames::kRefuse, kCreateOptions}, progress);
}

std::unique_ptr<Writer> Writer::open(const std::string& path, std::string_view options,
                                     ProgressCallback progress) {
  const Options given = Options::all_known(options, kChangeOptions, "calzone_writer_open");
  if (is_folder(path)) return change_folder(path, given, progress);
  for (const char* name : {"shard_size", "memory"}) {
    if (given.has(name))
      fail(CALZONE_ERROR_OPTION, "the option `", name, "` is for changing a sharded index, and ",
           in_quotes(path), " is not a folder");
  }
  return change_file(path, given);
}

Writer::Writer(std::string path, const Options& options, RepeatedNames repeats)
    : path_(std::move(path)),
      naming_(naming_in(options)),
      intake_(options),
      repeats_(std::move(repeats)) {}

void Writer::set_index_note(std::string_view key, std::string_view value) {
  const std::string_view older = key == kInputSetsNote ? find_note(notes_, key).value_or("") : "";
  set_note(notes_, key, concat(older, value));
}

void Writer::use_source(Source source) {
  if (source.is_file()) {
    has_files_ = true;
    source.target = real_(path_from(source.root, source.path));
    // After a symbolic link, ".." leads elsewhere than the spelling suggests.
    if (source.path.find("..") != std::string::npos && real_(source.place()) != source.target)
      source.path = source.target;
    if (source.target == source.place()) source.target.clear();
    admit_source(source);
  }
  identity_ = source.identity();
  source_ = std::make_shared<Source>(std::move(source));
}

void Writer::end_document() {
  if (const std::string notes = intake_.end_document(); !notes.empty()) add_notes(notes);
}

void Writer::begin_source(Source source) {
  if (is_in_source_) end_source({});
  if (source.stream != 0)
    source.stream =
        (source.stream + documents_ + (index() ? index()->documents().size() : 0)) << 1 | 1;
  if (source.root.empty() && source.is_file()) source.root = working_folder();
  use_source(std::move(source));
  is_in_source_ = true;
  source_has_documents_ = false;
}

void Writer::end_source(std::string_view stamp) {
  if (!std::exchange(is_in_source_, false)) fail(CALZONE_ERROR_ARGUMENT, "no source was begun");
  end_document();
  intake_.end_source();
  source_->stamp = stamp;
  if (!source_has_documents_ && source_->is_file()) empty_sources_.push_back(*source_);
  source_ = nullptr;
}

void Writer::begin_document(std::string_view name) {
  end_document();
  if (!is_in_source_ && (source_ == nullptr || !source_->path.empty() || naming_ == Naming::kPaths))
    use_source(stated_source(naming_, name));
  if (is_in_source_ && source_->kind == NameKind::kPath && source_has_documents_)
    fail(CALZONE_ERROR_ARGUMENT, "a source whose name is a path has only one document");
  source_has_documents_ = true;
  ++documents_;
  repeats_.add(naming_ == Naming::kNone ? "" : name, source_->kind, identity_);
  start_document(name, *source_);
  set_source(source_);
  intake_.begin_document(*source_, name);
}

void Writer::add_note(std::string_view key, std::string_view value) {
  std::string notes;
  append_note(notes, key, value);
  add_notes(notes);
  if (is_in_source_ || naming_ == Naming::kPaths) return;
  // A caller that passes on what calzone_read_inputs gives it states the sources only in notes.
  if (key == kFileNote && !value.empty()) {
    if (noted_ == nullptr || noted_->path != value) {
      noted_ = std::make_shared<Source>(implied_source({}, notes));
      noted_->root = working_folder();
    }
    set_source(noted_);
  }
  if (key == kFieldsNote && noted_ != nullptr) noted_->kind = NameKind::kId;
}

void Writer::append_file(const std::string& path) {
  const File file = File::open(path);
  read_pieces(file, [&](Bytes piece) { append(piece); });
}

void Writer::remove(uint64_t document) {
  fail(CALZONE_ERROR_ARGUMENT, "cannot remove document ", document,
       " from an index that is being built");
}

void Writer::forget_source(const std::string& place) {
  fail(CALZONE_ERROR_ARGUMENT, "cannot remove ", in_quotes(place),
       " from an index that is being built");
}

void Writer::commit() {
  if (is_in_source_) end_source({});
  end_document();
  intake_.finish(notes_);
  if (has_files_ || find_note(notes_, kHomeNote) || find_note(notes_, kRootNote))
    set_note(notes_, kHomeNote, home_of(path_));
  finish();
}

}  // namespace calzone
