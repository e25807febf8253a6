#include "src/collection/shard.hpp"

#include <algorithm>

#include "src/base/error.hpp"
#include "src/collection/manifest.hpp"

namespace calzone {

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
  const Container saved = container();
  parts_.push_back({"header", header_size(saved), Use::kCount});
  for (const Field& stored : saved.fields) {
    if (stored_size(stored) > 0) parts_.push_back({stored.name, stored_size(stored), stored.use});
  }
}

Container Shard::container() const {
  Fields field;
  corpus_.fields(field);
  field("labels", labels_);
  return {corpus_.backend().name, corpus_.length(), std::move(field).list()};
}

std::unique_ptr<Shard> Shard::open(const std::string& path, Check check, ReadSettings settings) {
  return open(check == Check::kFront ? load_image(path) : map_image(path), check, in_quotes(path),
              settings);
}

std::unique_ptr<Shard> Shard::open(const Image& image, Check check, std::string_view name,
                                   ReadSettings settings) {
  Container container = read_container(image, check, name);
  if (container.backend == Manifest::kBackendName)
    fail(CALZONE_ERROR_NOT_AN_INDEX, name,
         " is the manifest of a sharded index; open its folder instead");
  if (container.backend == kSequenceBackend)
    fail(CALZONE_ERROR_NOT_AN_INDEX, name,
         " is a saved sequence; open it with calzone_sequence_open");
  const Backend& backend = backend_named(container.backend, concat(name, " was built with"));
  std::unique_ptr<DeferredCheck> deferred;
  if (check == Check::kHeader) {
    deferred = std::make_unique<DeferredCheck>(image, container.header_checksum, std::string(name),
                                               settings.loads_if_busy);
    if (!image.is_mapped || backend.opens_by_reading) std::exchange(deferred, nullptr)->verify();
  }
  try {
    Fields stored(std::move(container.fields), container.version);
    Labels labels;
    stored("labels", labels);
    auto index = std::make_unique<Shard>(
        Corpus(backend, container.text_length, stored, std::move(deferred)), std::move(labels));
    index->path_ = image.path;
    index->header_checksum_ = container.header_checksum;
    const std::vector<PageCache*> caches = index->page_caches();
    for (PageCache* cache : caches) {
      if (image.file == nullptr) fail_damaged();
      cache->configure({settings.cache_size / caches.size(), settings.direct}, *image.file);
    }
    return index;
  } catch (const Error& error) {
    if (error.code() != CALZONE_ERROR_DAMAGED) throw;
    fail(CALZONE_ERROR_DAMAGED, name, " is damaged: ", error.what());
  }
}

uint64_t Shard::save(const std::string& path, const Access& access) const {
  corpus_.verify();  // otherwise damaged data would be saved with valid checksums
  return save_container(container(), path, access);
}

void Shard::save(uint8_t* buffer) const {
  if (!page_caches().empty()) {
    fail(CALZONE_ERROR_UNSUPPORTED, "a ", corpus_.backend().name,
         " index lives on disk, and can be saved only to a file");
  }
  corpus_.verify();
  const Container saved = container();
  if (calzone::file_size(saved) > size_of(parts_))
    fail(CALZONE_ERROR_INTERNAL, "the index's file is larger than its size");
  uint8_t* const end = buffer + size_of(parts_);
  write_container(saved,
                  [&](Bytes bytes) { buffer = std::copy(bytes.begin(), bytes.end(), buffer); });
  std::fill(buffer, end, 0);
}

std::vector<PageCache*> Shard::page_caches() const {
  std::vector<PageCache*> caches;
  for (Engine* engine : {&corpus_.engine(), corpus_.reversed()}) {
    if (engine != nullptr && engine->page_cache() != nullptr)
      caches.push_back(engine->page_cache());
  }
  return caches;
}

uint64_t Shard::pages_read() const {
  uint64_t pages = 0;
  for (const PageCache* cache : page_caches()) pages += cache->pages_read();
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
