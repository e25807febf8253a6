#include "src/api/index.hpp"

#include <algorithm>

#include "src/base/error.hpp"
#include "src/store/atomic_file.hpp"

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
  Fields field;
  corpus_.fields(field);
  container_ = {backend().name, length(), std::move(field).list()};

  parts_.push_back({"header", header_size(container_), Use::kCount});
  for (const Field& stored : container_.fields) {
    if (stored_size(stored) > 0) parts_.push_back({stored.name, stored_size(stored), stored.use});
  }
}

std::unique_ptr<Index> Index::open(const Image& image, Check check, std::string_view name,
                                   ReadSettings settings) {
  Container container = read_container(image, check, name);
  const Backend& backend = backend_named(container.backend, concat(name, " was built with"));
  try {
    Fields stored(std::move(container.fields));
    auto index = std::make_unique<Index>(Corpus(backend, container.text_length, stored));
    for (PageCache* cache : index->page_caches()) cache->configure(settings, *image.file);
    return index;
  } catch (const Error& error) {
    if (error.code() != CALZONE_ERROR_DAMAGED) throw;
    fail(CALZONE_ERROR_DAMAGED, name, " is damaged: ", error.what());
  }
}

void Index::save(const std::string& path) const {
  AtomicFile out(path);
  write_container(container_, [&](Bytes bytes) { out.file().write(bytes); });
  out.commit();
}

void Index::save(uint8_t* buffer) const {
  if (!page_caches().empty()) {
    fail(CALZONE_ERROR_UNSUPPORTED, "a ", backend().name,
         " index lives on disk, and can be saved only to a file");
  }
  write_container(container_,
                  [&](Bytes bytes) { buffer = std::copy(bytes.begin(), bytes.end(), buffer); });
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

void Index::check_piece(const Piece& piece) const {
  const auto [from, to] = piece.positions;
  if (from > to || to > length()) {
    fail(CALZONE_ERROR_ARGUMENT, "the range [", from, ", ", to, ") does not lie within the text's ",
         length(), " bytes");
  }
  if (piece.out == nullptr && from < to) fail(CALZONE_ERROR_ARGUMENT, "buffer is NULL");
}

}  // namespace calzone
