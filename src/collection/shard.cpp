#include "src/collection/shard.hpp"

#include <algorithm>
#include <set>

#include "src/base/error.hpp"
#include "src/base/resources.hpp"
#include "src/collection/manifest.hpp"

namespace calzone {
namespace {

const Backend& backend_of(const Container& container, std::string_view name) {
  if (container.backend == Manifest::kBackendName)
    fail(CALZONE_ERROR_NOT_AN_INDEX, name,
         " is the manifest of a sharded index; open its folder instead");
  if (container.backend == kSequenceBackend)
    fail(CALZONE_ERROR_NOT_AN_INDEX, name,
         " is a saved sequence; open it with calzone_sequence_open");
  return backend_named(container.backend, concat(name, " was built with"));
}

std::vector<PageCache*> page_caches(const Corpus& corpus) {
  std::vector<PageCache*> caches;
  for (Engine* engine : {&corpus.engine(), corpus.reversed()}) {
    if (engine != nullptr && engine->page_cache() != nullptr)
      caches.push_back(engine->page_cache());
  }
  return caches;
}

void configure_caches(const Corpus& corpus, ReadSettings settings, const IndexFile& file) {
  const std::vector<PageCache*> caches = page_caches(corpus);
  settings.cache_size /= std::max<size_t>(caches.size(), 1);
  for (PageCache* cache : caches) cache->configure(settings, file);
}

}  // namespace

uint64_t size_of(const std::vector<Shard::Part>& parts, Use use) {
  uint64_t total = 0;
  for (const Shard::Part& part : parts) total += part.use <= use ? part.size : 0;
  return total;
}

std::string with_extension(const std::string& name, const Backend& backend) {
  return name.ends_with(backend.extension) ? name : name + backend.extension;
}

const Backend& backend_named(std::string_view name, std::string_view who) {
  std::vector<std::string_view> names;
  for (const Backend* backend : linked_backends()) {
    if (backend->name == name) return *backend;
    names.emplace_back(backend->name);
  }
  fail(CALZONE_ERROR_BACKEND, who, " the backend ", in_quotes(name),
       ", but this library has only: ", join(names, ", "));
}

Shard::Shard(Corpus corpus, Labels labels)
    : corpus_(std::move(corpus)), labels_(std::move(labels)), options_(corpus_.options()) {
  measure_parts();
}

void Shard::set_labels(SourceTable sources, std::string_view notes) {
  labels_ = Labels(corpus_.documents(), corpus_.collection() == nullptr, std::move(sources), notes);
  measure_parts();
}

void Shard::measure_parts() {
  parts_.clear();
  if (const Collection* changing = corpus_.collection()) {
    for (const auto [name, size, use] : changing->parts()) parts_.push_back({name, size, use});
    const Container labels = container_of("", 0, labels_);
    if (!labels.fields.empty())
      parts_.push_back({"labels", calzone::file_size(labels), Use::kLocate});
    return;
  }
  const Layout layout(container());
  const uint64_t sums = layout.sums_end - layout.blocks_end;
  parts_ = {{"header", layout.front_size - sums, Use::kCount}, {"checksums", sums, Use::kExtract}};
  for (const Field& stored : layout.container.fields) {
    const uint64_t size = stored.is_paged ? 0 : round_up(stored.extent.size, kCacheLine);
    if (size > 0) parts_.push_back({stored.name, size, stored.use});
    parts_[0].size -= size;
  }
}

Container Shard::container() const {
  Fields field;
  corpus_.fields(field);
  field("labels", labels_);
  return {corpus_.backend().name, corpus_.length(), std::move(field).list()};
}

std::unique_ptr<Shard> Shard::open(Container container, std::string_view name) {
  const Backend& backend = backend_of(container, name);
  return naming_damage(name, [&] {
    Fields stored(std::move(container.fields), container.version);
    Labels labels;
    stored("labels", labels);
    auto shard =
        std::make_unique<Shard>(Corpus(backend, container.text_length, stored), std::move(labels));
    shard->header_checksum_ = container.header_checksum;
    shard->format_version_ = container.version;
    return shard;
  });
}

std::unique_ptr<Shard> Shard::open(const Section& file, std::string_view name) {
  return open(read_container(file, name), name);
}

std::unique_ptr<Shard> Shard::open(const std::string& path, const ReadSettings& settings) {
  const SharedIndexFile file = open_index_file(path, settings.direct);
  return open(file, std::make_shared<Reading>(settings.suited_to(
                        [&] { return file->layout().front_size; }, file->is_cold())));
}

std::unique_ptr<Shard> Shard::open(const SharedIndexFile& file,
                                   const std::shared_ptr<const Reading>& reading,
                                   uint64_t sharers) {
  const Backend& backend = backend_of(file->layout().container, file->name());
  OpenedFile opened = open_fields(file, reading, backend.opens_by_reading);
  std::unique_ptr<Shard> shard = open(std::move(opened.container), file->name());
  shard->path_ = file->path();
  if (opened.is_in_use) shard->file_in_use_ = file;
  ReadSettings settings = reading->settings();
  settings.cache_size /= sharers;
  if (shard->file_in_use_) configure_caches(shard->corpus_, settings, *file);
  if (opened.guarded == nullptr) return shard;

  const auto make = [file, &backend, settings](Container container) {
    Fields stored(std::move(container.fields), container.version);
    auto corpus = std::make_unique<Corpus>(backend, container.text_length, stored);
    configure_caches(*corpus, settings, *file);
    return corpus;
  };
  shard->promoted_ = std::make_unique<Promoted<Corpus>>(opened.guarded, shard->corpus_, make);
  shard->corpus_.set_promoted(shard->promoted_.get());
  return shard;
}

std::unique_ptr<const Corpus> Shard::load_for(Corpus::Work work, uint64_t most_memory,
                                              unsigned threads) const {
  if (promoted_ == nullptr || !promoted_->is_worth_loading(corpus_.steps_in(work)) ||
      size_of(parts_) > std::min(most_memory, available_memory() / 2))
    return nullptr;
  return promoted_->load(threads);
}

void Shard::save(const std::string& path) const {
  refuse_shard_of_folder(path, "replace");
  save_container(container(), path);
}

void Shard::save(uint8_t* buffer) const {
  if (!page_caches(corpus_).empty()) {
    fail(CALZONE_ERROR_UNSUPPORTED, "a ", corpus_.backend().name,
         " index lives on disk, and can be saved only to a file");
  }
  const Container saved = container();
  if (calzone::file_size(saved) > size_of(parts_))
    fail(CALZONE_ERROR_INTERNAL, "the index's file is larger than its size");
  uint8_t* const end = buffer + size_of(parts_);
  write_container(saved,
                  [&](Bytes bytes) { buffer = std::copy(bytes.begin(), bytes.end(), buffer); });
  std::fill(buffer, end, 0);
}

uint64_t Shard::pages_read() const {
  uint64_t pages = 0;
  const Corpus* const latest = &corpus();
  for (const Corpus* one : std::set<const Corpus*>{&corpus_, latest}) {
    for (const PageCache* cache : page_caches(*one)) pages += cache->pages_read();
  }
  return pages;
}

void Shard::note_sizes() noexcept {
  auto part = parts_.begin();
  for (const Collection::Part now : corpus_.collection()->parts()) part++->size = now.size;
}

uint64_t Shard::add(std::string_view name, Bytes bytes, std::string_view notes) {
  try {
    const uint64_t document = corpus_.collection()->add(name, bytes, notes);
    note_sizes();
    return document;
  } catch (...) {
    note_sizes();
    throw;
  }
}

void Shard::remove(uint64_t document) {
  corpus_.collection()->remove(document);
  note_sizes();
}

}  // namespace calzone
