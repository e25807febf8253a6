#include "src/write/change.hpp"

#include "src/base/error.hpp"
#include "src/file/input_sets.hpp"

namespace calzone {

Change::Change(const std::string& path, const Options& options)
    : Writer(path, options), options_(options), replaces_(options.flag("replace")) {}

void Change::open_index(unsigned threads) {
  index_ = Index::open(
      path(), {.reading = {.residence = Residence::kOnDemand, .threads = threads},
               .root = options_.has("root") ? root_from(options_.text("root")) : std::string()});
  notes() = index_->notes();
  intake() = Intake(*index_);
  // A single text becomes document 0.
  first_added_ = next_number_ =
      std::max<uint64_t>(index_->documents().size(), index_->length() > 0 ? 1 : 0);
}

void Change::remove(uint64_t document) {
  const bool is_old = document < first_added_ && document < index_->documents().size();
  if (is_old || document >= next_number_ || next_number_ == first_added_)
    index_->check_not_removed(document);
  if (!removing_.insert(document).second)
    fail(CALZONE_ERROR_ARGUMENT, "document ", document, " has been removed already");
  if (!is_old || !index_->note(kInputSetsNote)) return;
  if (Source source = source_of(*index_, document); source.is_file() && !source.is_loose()) {
    const std::string place = source.place();
    trimming_.try_emplace(place, std::move(source));
  }
}

std::vector<uint64_t> Change::supersede(const std::string& place, bool& was_followed) {
  std::vector<uint64_t> documents;
  for (const SourcePart& part : parts_at(*index_, place, false, real_places())) {
    part.append_documents(documents);
    superseded_.insert(part.source.place());
    was_followed = was_followed || part.source.is_followed;
  }
  std::erase_if(documents, [&](uint64_t document) { return document >= first_added_; });
  return documents;
}

// A link that has been redirected or deleted must not take the file that it leads to with it.
void Change::forget_source(const std::string& place) {
  std::vector<uint64_t> documents;
  for (const SourcePart& part : parts_at(*index_, place, false, real_places())) {
    if (part.source.place() == place) part.append_documents(documents);
  }
  removing_.insert(documents.begin(), documents.end());
  superseded_.insert(place);
}

void Change::admit_source(Source& source) {
  std::vector<uint64_t> older = supersede(source.place(), source.is_followed);
  // Release 1.1 did not record the folder from which a file was added.
  if (source.kind == NameKind::kPath) {
    for (const uint64_t document : older_named(source.path, NameKind::kPath)) {
      if (source_of(*index_, document).is_loose()) older.push_back(document);
    }
  }
  current_file_ = &added_files_[source.target.empty() ? source.place() : source.target];
  for (uint64_t document = current_file_->begin; document < current_file_->end; ++document)
    older.push_back(document);
  *current_file_ = {next_number_, next_number_};
  std::erase_if(older, [&](uint64_t document) { return removing_.contains(document); });
  if (!older.empty() && !replaces_ && naming() != Naming::kNone) {
    fail(CALZONE_ERROR_ARGUMENT, "the index has ", in_quotes(source.path),
         " already; use `replace` to replace it");
  }
  removing_.insert(older.begin(), older.end());
}

std::vector<uint64_t> Change::older_named(std::string_view name, NameKind kind) {
  const Lookup lookup = {.naming = kind == NameKind::kHeader ? Naming::kRecords : Naming::kWhole,
                         .is_for_removal = true};
  DocumentFinder& finder = finders_.try_emplace(kind, *index_, lookup).first->second;
  std::vector<uint64_t> older = finder.find(key_of(name, kind)).documents;
  std::erase_if(older, [&](uint64_t document) {
    return document >= first_added_ || removing_.contains(document);
  });
  return older;
}

void Change::admit_loose_name(std::string_view name, NameKind kind) {
  const std::string_view key = key_of(name, kind);
  std::vector<uint64_t> older = older_named(name, kind);
  if (replaces_ && !older.empty()) finders_.at(kind).check_several(key, older);
  // Records of one name may differ, and only cause a warning.
  if (kind != NameKind::kHeader && !key.empty()) {
    const auto [place, is_new] = added_names_.try_emplace(std::string(key), next_number_);
    if (!is_new && !removing_.contains(place->second)) older.push_back(place->second);
    place->second = next_number_;
  }
  if (!older.empty() && !replaces_) {
    fail(CALZONE_ERROR_ARGUMENT, "the index has a document ", in_quotes(key),
         " already; use `replace` to replace it");
  }
  for (const uint64_t document : older) remove(document);
}

// A stream has no place, so it replaces by name, and only what came from no file.
void Change::admit_record(std::string_view name, const Source& source) {
  if (!has_unknown_names_) {
    has_unknown_names_ = std::ranges::any_of(index_->members(), [](const Member& member) {
      const SourceTable& table = member.sources();
      for (uint64_t run = 0; table.has_loose() && run < table.size(); ++run) {
        if (table.kind(run) == NameKind::kUnknown) return true;
      }
      return false;
    });
  }
  if (source.is_file() && (source.kind == NameKind::kPath || !*has_unknown_names_)) return;
  std::vector<uint64_t> older = older_named(name, source.kind);
  std::erase_if(older, [&](uint64_t document) {
    const Source other = source_of(*index_, document);
    return source.is_file() ? other.kind != NameKind::kUnknown
                            : other.is_file() && !other.is_loose();
  });
  if (older.empty()) return;
  if (source.is_file()) {
    fail(CALZONE_ERROR_UNSUPPORTED, "cannot tell whether ", in_quotes(key_of(name, source.kind)),
         " of the index came from ", in_quotes(source.path),
         ", because the index does not record its file. Remove that document first, or build the "
         "index again");
  }
  finders_.at(source.kind).check_several(key_of(name, source.kind), older);
  removing_.insert(older.begin(), older.end());
}

void Change::start_document(std::string_view name, const Source& source) {
  if (naming() != Naming::kNone) {
    if (source.path.empty()) admit_loose_name(name, source.kind);
    if (!source.path.empty() && replaces_) admit_record(name, source);
  }
  if (source.is_file()) current_file_->end = next_number_ + 1;
  add_document(next_number_++, name);
}

std::vector<Source> Change::trimmed_sources() {
  std::map<std::string, Source> trimmed;
  for (Source& source : calzone::trimmed_sources(*index_)) {
    const std::string place = source.place();
    trimmed.try_emplace(place, std::move(source));
  }
  for (auto& [place, source] : trimming_) {
    if (source.stamp.empty()) {
      for (WholeSource& whole : whole_sources(parts_at(*index_, place, false, real_places()))) {
        if (whole.source.place() == place) source = std::move(whole.source);
      }
    }
    trimmed.try_emplace(place, source);
  }
  std::vector<Source> sources;
  for (auto& [place, source] : trimmed) {
    if (!superseded_.contains(place) && !source.stamp.empty()) sources.push_back(std::move(source));
  }
  sources.insert(sources.end(), empty_sources().begin(), empty_sources().end());
  return sources;
}

}  // namespace calzone
