#include "src/search/corpus.hpp"

#include <unordered_map>

#include "src/backend/hit_writer.hpp"
#include "src/backend/hits.hpp"

namespace calzone {
namespace {

// The engine of the reversed text, as a structure with fields of its own.
struct Reversed {
  const Backend& backend;
  uint64_t length;
  std::unique_ptr<Engine>& engine;

  void fields(Fields& field) {
    if (field.loading()) engine = backend.blank({length, 0}, field);
    engine->fields(field);
  }
};

}  // namespace

Corpus::Corpus(const Backend& backend, Basics basics, std::unique_ptr<Engine> engine,
               Additions additions)
    : backend_(&backend),
      basics_(basics),
      engine_(std::move(engine)),
      reversed_(std::move(additions.reversed)),
      tree_(std::move(additions.tree)),
      documents_(collection_ == nullptr ? std::move(additions.documents) : PackedDocuments()) {}

Corpus::Corpus(const Backend& backend, uint64_t length, Fields& stored,
               std::unique_ptr<DeferredCheck> deferred)
    : backend_(&backend),
      basics_{length, stored.peek("sample_rate")},
      engine_(backend.blank(basics_, stored)),
      deferred_(std::move(deferred)) {
  fields(stored);
}

void Corpus::fields(Fields& field) {
  field("sample_rate", basics_.sample_rate);
  engine_->fields(field);
  if (collection_ != nullptr) return;
  if (documents_.size() > 0 || field.has("documents.separator")) field("documents", documents_);
  if (tree_ != nullptr || field.has("tree.lcp.bytes")) {
    field.require(engine_->stepper() != nullptr && basics_.sample_rate > 0, "tree");
    if (field.loading())
      tree_ = std::make_unique<TreeParts>(engine_->stepper()->samples() == nullptr);
    field("tree", *tree_);
  }
  if (reversed_ == nullptr && !field.has("bidirectional")) return;
  uint64_t present = 1;
  field("bidirectional", present);
  Reversed reversed = {*backend_, basics_.length, reversed_};
  field("reversed", reversed);
  field.require(engine_->stepper() != nullptr && reversed_->stepper() != nullptr, "bidirectional");
}

std::string Corpus::options() const {
  return concat("index=", backend_->name, " samplerate=", basics_.sample_rate, engine_->options(),
                reversed_ ? " bidirectional" : "", tree_ ? " lcp" : "");
}

Range Corpus::document_around(uint64_t position) const {
  if (collection_ != nullptr && position >= length() && documents().size() > 0) fail_damaged();
  if (documents().size() == 0) return {0, length()};
  const Range document = documents().positions(documents().document_at(position));
  if (position < document.begin || position > document.end || document.end >= length())
    fail_damaged();
  return document;
}

bool Corpus::may_span(Bytes pattern) const {
  const std::optional<uint8_t> byte = separator();
  return byte && std::ranges::find(pattern, *byte) != pattern.end();
}

void Corpus::for_each_within(Bytes pattern, const std::function<bool(uint64_t)>& visit) const {
  if (may_span(pattern) && !documents_.hold_separator()) return;
  if (!engine_->locates_without_samples()) require_samples("tell which documents hold a pattern");
  StreamedHits hits([&](std::span<const uint64_t> positions) {
    return std::ranges::all_of(positions, [&](uint64_t position) {
      return position + pattern.size() > document_around(position).end || visit(position);
    });
  });
  engine_->locate(pattern, hits);
}

uint64_t Corpus::count(Bytes pattern) const {
  if (!may_span(pattern)) return engine_->count(pattern);
  uint64_t found = 0;
  for_each_within(pattern, [&](uint64_t /*position*/) { return ++found > 0; });
  return found;
}

void Corpus::count_batch(const Batch& batch, std::span<uint64_t> counts) const {
  engine_->count_batch(batch, counts);
  for (size_t at = 0; documents_.size() > 0 && at < batch.size(); ++at) {
    if (counts[at] > 0 && may_span(batch[at])) counts[at] = count(batch[at]);
  }
}

void Corpus::locate(Bytes pattern, Hits& hits) const {
  if (!engine_->locates_without_samples()) require_samples("locate");
  if (!may_span(pattern)) return engine_->locate(pattern, hits);
  HitBuffer buffer(hits, length());
  bool is_open = true;
  for_each_within(pattern, [&](uint64_t position) { return is_open = buffer.put(position); });
  if (is_open) buffer.flush();
}

std::vector<Corpus::DocumentCount> Corpus::count_in_documents(Bytes pattern) const {
  std::unordered_map<uint64_t, uint64_t> counts;
  for_each_within(
      pattern, [&](uint64_t position) { return ++counts[documents().document_at(position)] > 0; });
  std::vector<DocumentCount> found;
  found.reserve(counts.size());
  for (const auto& [document, count] : counts) found.push_back({document, count});
  std::ranges::sort(found, {},
                    [](DocumentCount one) { return std::pair(~one.count, one.document); });
  return found;
}

uint64_t Corpus::head_start(uint64_t candidates, uint64_t most) const {
  // If the scan finds too few, it has added an eighth to the time.
  const uint64_t allowance = std::min(length(), candidates * kStepsPerCandidate / 8);
  return most < candidates && length() / candidates < allowance / (most + 1) ? allowance : 0;
}

void Corpus::add_positions(Bytes pattern, std::vector<uint64_t>& positions) const {
  StreamedHits hits([&](std::span<const uint64_t> some) {
    if (std::ranges::max(some) >= length()) fail_damaged();
    positions.insert(positions.end(), some.begin(), some.end());
    return true;
  });
  engine_->locate(pattern, hits);
}

std::string Corpus::bytes(std::span<const Range> ranges) const {
  std::vector<Piece> pieces;
  pieces.reserve(ranges.size());
  uint64_t size = 0;
  for (const Range range : ranges) {
    if (range.end > length()) fail_damaged();
    size += range.size();
  }
  std::string text(size, '\0');
  auto* out = reinterpret_cast<uint8_t*>(text.data());
  for (const Range range : ranges) {
    if (!range.empty()) pieces.push_back({range, std::exchange(out, out + range.size())});
  }
  engine_->extract(pieces);
  return text;
}

void Corpus::require_samples(const char* query) const {
  if (basics_.sample_rate == 0) {
    fail(CALZONE_ERROR_UNSUPPORTED, "cannot ", query,
         ": this index was built with samplerate=0, and only counts",
         engine_->locates_without_samples() ? " and locates" : "");
  }
}

void merge_ranges(std::vector<Range>& ranges) {
  std::ranges::sort(ranges, {}, &Range::begin);
  size_t kept = 0;
  for (const Range range : ranges) {
    if (kept > 0 && range.begin <= ranges[kept - 1].end) {
      ranges[kept - 1].end = std::max(ranges[kept - 1].end, range.end);
    } else {
      ranges[kept++] = range;
    }
  }
  ranges.resize(kept);
}

}  // namespace calzone
