#include "src/index/index.hpp"

#include <algorithm>

#include "src/store/atomic_file.hpp"
#include "util/error.hpp"

namespace calzone {

void check_pattern(Bytes pattern) {
  if (pattern.empty()) fail(CALZONE_ERROR_ARGUMENT, "the pattern is empty");
  if (pattern.data() == nullptr) fail(CALZONE_ERROR_ARGUMENT, "the pattern is NULL");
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

Index::Index(Corpus corpus) : corpus_(std::move(corpus)), options_(corpus_.options()) {
  if (const Collection* changing = corpus_.collection()) {
    for (const auto [name, size, use] : changing->parts()) parts_.push_back({name, size, use});
    return;
  }
  const Container saved = container();
  parts_.push_back({"header", header_size(saved), Use::kCount});
  for (const Field& stored : saved.fields) {
    if (stored_size(stored) > 0) parts_.push_back({stored.name, stored_size(stored), stored.use});
  }
}

Container Index::container() const {
  Fields field;
  corpus_.fields(field);
  return {backend().name, length(), std::move(field).list()};
}

std::unique_ptr<Index> Index::open(const Image& image, Check check, std::string_view name,
                                   ReadSettings settings) {
  Container container = read_container(image, check, name);
  const Backend& backend = backend_named(container.backend, concat(name, " was built with"));
  std::unique_ptr<DeferredCheck> deferred;
  if (check == Check::kHeader) {
    deferred = std::make_unique<DeferredCheck>(image, container.header_checksum, std::string(name));
    if (!image.is_mapped || backend.opens_by_reading) std::exchange(deferred, nullptr)->verify();
  }
  try {
    Fields stored(std::move(container.fields));
    auto index = std::make_unique<Index>(
        Corpus(backend, container.text_length, stored, std::move(deferred)));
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

void Index::check(uint64_t steps) const {
  const DeferredCheck* const deferred = corpus_.deferred_check();
  if (deferred == nullptr) return;
  deferred->require_unchanged();
  if (DeferredCheck::is_cheap(deferred->unverified_bytes(), steps)) deferred->verify();
}

void Index::save(const std::string& path) const {
  corpus_.verify();  // or damage would get sound checksums
  AtomicFile out(path);
  write_container(container(), [&](Bytes bytes) { out.file().write(bytes); });
  out.commit();
}

void Index::save(uint8_t* buffer) const {
  if (!page_caches().empty()) {
    fail(CALZONE_ERROR_UNSUPPORTED, "a ", backend().name,
         " index lives on disk, and can be saved only to a file");
  }
  corpus_.verify();
  const Container saved = container();
  if (calzone::file_size(saved) > size())
    fail(CALZONE_ERROR_INTERNAL, "the index's file is larger than its size");
  uint8_t* const end = buffer + size();
  write_container(saved,
                  [&](Bytes bytes) { buffer = std::copy(bytes.begin(), bytes.end(), buffer); });
  std::fill(buffer, end, 0);
}

uint64_t Index::size(Use use) const {
  uint64_t total = 0;
  for (const Part& part : parts_) total += part.use <= use ? part.size : 0;
  return total;
}

std::vector<PageCache*> Index::page_caches() const {
  std::vector<PageCache*> caches;
  for (Engine* engine : {&corpus_.engine(), corpus_.reversed()}) {
    if (engine != nullptr && engine->page_cache() != nullptr)
      caches.push_back(engine->page_cache());
  }
  return caches;
}

uint64_t Index::pages_read() const {
  uint64_t pages = 0;
  for (const PageCache* cache : page_caches()) pages += cache->pages_read();
  return pages;
}

bool Index::holds(char byte) const {
  const auto value = static_cast<uint8_t>(byte);
  if (held_[value] == 0) held_[value] = count({&value, 1}) > 0 ? 2 : 1;
  return held_[value] == 2;
}

uint64_t Index::count(Bytes pattern) const {
  check_pattern(pattern);
  return corpus_.count(pattern);
}

void Index::count_batch(const Batch& batch, std::span<uint64_t> counts) const {
  for (size_t i = 0; i < batch.size(); ++i) {
    if (batch.lengths[i] == 0 || batch.patterns[i] == nullptr) {
      fail(CALZONE_ERROR_ARGUMENT, "patterns[", i, "] is ",
           batch.lengths[i] == 0 ? "empty" : "NULL");
    }
  }
  corpus_.count_batch(batch, counts);
}

void Index::locate(Bytes pattern, Hits& hits) const {
  check_pattern(pattern);
  corpus_.locate(pattern, hits);
}

void Index::extract(std::span<const Piece> pieces) const {
  corpus_.require_samples("extract");
  for (const Piece& piece : pieces) check_piece(piece);
  corpus_.engine().extract(pieces);
}

Collection& Index::collection(const char* change) const {
  if (corpus_.collection() == nullptr) {
    fail(CALZONE_ERROR_UNSUPPORTED, "cannot ", change,
         " a document: only a dyn index changes, and this one is ", backend().name);
  }
  return *corpus_.collection();
}

void Index::note_change() noexcept {
  for (auto& answer : held_) answer = 0;
  auto part = parts_.begin();
  for (const Collection::Part now : corpus_.collection()->parts()) part++->size = now.size;
}

uint64_t Index::add(std::string_view name, Bytes bytes) {
  Collection& changing = collection("add");
  try {
    const uint64_t document = changing.add(name, bytes);
    note_change();
    return document;
  } catch (...) {
    note_change();
    throw;
  }
}

void Index::remove(uint64_t document) {
  Collection& changing = collection("remove");
  check_document(document);
  if (changing.is_removed(document))
    fail(CALZONE_ERROR_ARGUMENT, "document ", document, " has been removed already");
  changing.remove(document);
  note_change();
}

void Index::check_document(uint64_t document) const {
  const uint64_t documents = corpus_.documents().size();
  if (document >= documents)
    fail(CALZONE_ERROR_ARGUMENT, "there is no document ", document, " among ", documents);
}

void Index::check_piece(const Piece& piece) const {
  const auto [from, to] = piece.positions;
  if (from > to || to > length()) {
    fail(CALZONE_ERROR_ARGUMENT, "the range [", from, ", ", to, ") does not lie within the text's ",
         length(), " bytes");
  }
  if (piece.out == nullptr && from < to) fail(CALZONE_ERROR_ARGUMENT, "buffer is NULL");
}

}  // namespace calzone
