#include "src/collection/labels.hpp"

namespace calzone {
namespace {

// The names of fewer documents are hashed in less time than it takes to open their file.
constexpr uint64_t kLeastNamesStored = 128;

SourceTable implied_sources(const Documents& documents) {
  SourceTable::Builder table;
  std::shared_ptr<Source> current;
  for (uint64_t document = 0; document < documents.size(); ++document) {
    Source source = implied_source(documents.name(document), documents.notes(document));
    const bool continues = current != nullptr && !source.names_a_path() && current->stamp.empty() &&
                           source.kind == current->kind && source.path == current->path;
    if (!continues) current = std::make_shared<Source>();
    *current = std::move(source);
    table.add(current, 1);
  }
  return std::move(table).finish();
}

}  // namespace

Labels::Labels(const Documents& documents, bool are_final, SourceTable sources,
               std::string_view notes)
    : sources_(std::move(sources)), notes_(Array<uint8_t>::copy_of(bytes_of(notes))) {
  if (are_final && documents.size() >= kLeastNamesStored) names_ = table_of_names(documents);
}

const SourceTable& Labels::sources(const Documents& documents) const {
  if (sources_.size() > 0) return sources_;
  return computed_->sources.get([&] { return implied_sources(documents); });
}

Source Labels::source_of(const Documents& documents, uint64_t document) const {
  if (sources_.size() == 0)
    return implied_source(documents.name(document), documents.notes(document));
  const uint64_t run = sources_.run_of(document);
  return run < sources_.size() ? sources_[run] : Source();
}

NameKind Labels::kind_of(const Documents& documents, uint64_t document) const {
  if (sources_.size() == 0) return implied_kind(documents.notes(document));
  const uint64_t run = sources_.run_of(document);
  return run < sources_.size() ? sources_.kind(run) : NameKind::kId;
}

std::optional<std::string_view> Labels::file_of(uint64_t document) const {
  const uint64_t run = sources_.run_of(document);
  if (run == sources_.size() || sources_.path(run).empty() ||
      (sources_.kind(run) != NameKind::kId && sources_.kind(run) != NameKind::kHeader))
    return std::nullopt;
  return sources_.path(run);
}

bool Labels::has_loose(const Documents& documents) const {
  const SourceTable& table = sources(documents);
  return table.has_loose() || table.run_of(documents.size() - 1) == table.size();
}

KeyTable Labels::table_of_names(const Documents& documents) const {
  return {documents.size(), [&](const KeyTable::Put& put) {
            for (uint64_t document = 0; document < documents.size(); ++document)
              put(key_of(documents.name(document), kind_of(documents, document)), document);
          }};
}

std::vector<uint64_t> Labels::candidates(const Documents& documents, std::string_view key) const {
  if (!names_.empty()) return names_.candidates(key);
  const std::hash<std::string_view> hash;
  const auto lock = computed_->names.lock();
  Names& own = *lock;
  if (own.names.empty()) {
    own.names = table_of_names(documents);
    own.named = documents.size();
  }
  for (; own.named < documents.size(); ++own.named)
    own.added.emplace(hash(key_of(documents.name(own.named), kind_of(documents, own.named))),
                      own.named);
  std::vector<uint64_t> found = own.names.candidates(key);
  for (auto [next, end] = own.added.equal_range(hash(key)); next != end; ++next)
    found.push_back(next->second);
  std::ranges::sort(found);
  return found;
}

std::vector<uint64_t> Labels::documents_with(const Documents& documents,
                                             std::string_view key) const {
  std::vector<uint64_t> found = candidates(documents, key);
  std::erase_if(found, [&](uint64_t document) {
    return document >= documents.size() ||
           documents.name(document).find(key) == std::string_view::npos ||
           key_of(documents.name(document), kind_of(documents, document)) != key;
  });
  return found;
}

void Labels::fields(Fields& field) {
  field.needed_for(Use::kLocate);
  if (!names_.empty() || field.has("names.ends.size")) field("names", names_);
  if (sources_.size() > 0 || field.has("sources.bytes")) field("sources", sources_);
  if (!notes_.empty() || field.has("notes")) field("notes", notes_);
}

}  // namespace calzone
