#include "src/api/index.hpp"

#include <algorithm>

#include "src/base/error.hpp"
#include "src/store/atomic_file.hpp"

namespace calzone {
namespace {

void check_pattern(Bytes pattern) {
  if (pattern.empty()) fail(CALZONE_ERROR_ARGUMENT, "the pattern is empty");
  if (pattern.data() == nullptr) fail(CALZONE_ERROR_ARGUMENT, "the pattern is NULL");
}

}  // namespace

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

Index::Index(const Backend& backend, Basics basics, std::unique_ptr<Engine> engine)
    : backend_(backend), basics_(basics), engine_(std::move(engine)) {
  Fields field;
  field("sample_rate", basics_.sample_rate);
  engine_->fields(field);
  container_ = {backend.name, basics.length, std::move(field).list()};

  options_ = concat("index=", backend.name, " samplerate=", basics.sample_rate, engine_->options());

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
    const Basics basics = {container.text_length, stored.peek("sample_rate")};
    std::unique_ptr<Engine> engine = backend.blank(basics, stored);
    engine->fields(stored);
    if (PageCache* cache = engine->page_cache()) cache->configure(settings, *image.file);
    return std::make_unique<Index>(backend, basics, std::move(engine));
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
  if (engine_->page_cache() != nullptr) {
    fail(CALZONE_ERROR_UNSUPPORTED, "a ", backend_.name,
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

uint64_t Index::pages_read() const {
  const PageCache* const cache = engine_->page_cache();
  return cache == nullptr ? 0 : cache->pages_read();
}

uint64_t Index::count(Bytes pattern) const {
  check_pattern(pattern);
  return engine_->count(pattern);
}

void Index::count_batch(const Batch& batch, std::span<uint64_t> counts) const {
  for (size_t i = 0; i < batch.size(); ++i) {
    if (batch.lengths[i] == 0 || batch.patterns[i] == nullptr) {
      fail(CALZONE_ERROR_ARGUMENT, "patterns[", i, "] is ",
           batch.lengths[i] == 0 ? "empty" : "NULL");
    }
  }
  engine_->count_batch(batch, counts);
}

void Index::locate(Bytes pattern, Hits& hits) const {
  check_pattern(pattern);
  if (!engine_->locates_without_samples()) require_samples("locate");
  engine_->locate(pattern, hits);
}

void Index::extract(std::span<const Piece> pieces) const {
  require_samples("extract");
  for (const Piece& piece : pieces) check_piece(piece);
  engine_->extract(pieces);
}

void Index::check_piece(const Piece& piece) const {
  const auto [from, to] = piece.positions;
  if (from > to || to > length()) {
    fail(CALZONE_ERROR_ARGUMENT, "the range [", from, ", ", to, ") does not lie within the text's ",
         length(), " bytes");
  }
  if (piece.out == nullptr && from < to) fail(CALZONE_ERROR_ARGUMENT, "buffer is NULL");
}

void Index::require_samples(const char* query) const {
  if (basics_.sample_rate == 0) {
    fail(CALZONE_ERROR_UNSUPPORTED, "cannot ", query,
         ": this index was built with samplerate=0, and only counts",
         engine_->locates_without_samples() ? " and locates" : "");
  }
}

}  // namespace calzone
