#include "src/collection/corpus.hpp"

#include <unordered_map>

#include "src/base/cancel.hpp"
#include "src/base/in_order.hpp"
#include "src/collection/threaded.hpp"
#include "src/engine/hit_writer.hpp"
#include "src/engine/hits.hpp"

namespace calzone {
namespace {

// Reports how many positions an engine is about to find.
class WatchedHits final : public Hits {
 public:
  WatchedHits(Hits& hits, std::function<void(uint64_t)> tell)
      : hits_(hits), tell_(std::move(tell)) {}

  uint64_t skip(uint64_t available) override { return hits_.skip(available); }
  std::span<uint64_t> room(uint64_t wanted) override {
    const std::span<uint64_t> given = hits_.room(wanted);
    tell_(given.size());
    return given;
  }
  void filled(std::span<const uint64_t> positions) override { hits_.filled(positions); }

 private:
  Hits& hits_;
  std::function<void(uint64_t)> tell_;
};

// The engine of the reversed text, as a structure with fields of its own.
struct Reversed {
  const Backend& backend;
  uint64_t length;
  std::unique_ptr<Engine>& engine;

  void fields(Fields& field) {
    if (field.loading()) engine = backend.make_empty({length, 0}, field);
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
      store_(std::move(additions.store)),
      documents_(collection_ == nullptr ? std::move(additions.documents) : PackedDocuments()) {}

Corpus::Corpus(const Backend& backend, uint64_t length, Fields& stored,
               std::unique_ptr<DeferredCheck> deferred)
    : backend_(&backend),
      basics_{length, stored.peek("sample_rate")},
      engine_(backend.make_empty(basics_, stored)),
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
  if (field.loading() && field.has("store.kind")) store_ = std::make_unique<TextStore>(length());
  if (store_ != nullptr) field("store", *store_);
  uint64_t is_bidirectional = reversed_ != nullptr ? 1 : 0;
  field.optional("bidirectional", is_bidirectional, 0);
  if (is_bidirectional == 0) return;
  Reversed reversed = {*backend_, basics_.length, reversed_};
  field("reversed", reversed);
  field.require(engine_->stepper() != nullptr && reversed_->stepper() != nullptr, "bidirectional");
}

std::string Corpus::options() const {
  return concat("index=", backend_->name, " samplerate=", basics_.sample_rate, engine_->options(),
                reversed_ ? " bidirectional" : "", tree_ ? " lcp" : "",
                store_ ? store_->options() : "");
}

Range Corpus::document_around(uint64_t position) const {
  if (collection_ != nullptr && position >= length() && documents().size() > 0) fail_damaged();
  if (documents().size() == 0) return {0, length()};
  const Range document = documents().positions(documents().document_at(position));
  if (position < document.begin || position > document.end || document.end >= length())
    fail_damaged();
  return document;
}

void Corpus::expect(uint64_t pattern_bytes, uint64_t occurrences, uint64_t extracted_bytes) const {
  // Loading does not help a disk-resident index, whose time goes into reading pages.
  if (!may_load() || engine_->page_cache() != nullptr) return;
  const Costs own = costs();
  const double walked = static_cast<double>(occurrences) * own.occurrence / own.step;
  deferred_->expect(pattern_bytes + (overlaps_reads() ? extracted_bytes : 0) +
                    static_cast<uint64_t>(std::min(walked, static_cast<double>(kMaxTextLength))));
}

bool Corpus::may_span(Bytes pattern) const {
  const std::optional<uint8_t> byte = separator();
  return byte && std::ranges::find(pattern, *byte) != pattern.end();
}

void Corpus::for_each_within(Bytes pattern, unsigned threads,
                             const std::function<bool(uint64_t)>& visit) const {
  if (may_span(pattern) && !documents_.hold_separator()) return;
  require_locating("find which documents contain a pattern");
  StreamedHits hits(
      [&](std::span<const uint64_t> positions) {
        return std::ranges::all_of(positions, [&](uint64_t position) {
          return position + pattern.size() > document_around(position).end || visit(position);
        });
      },
      threads);
  locate_on_threads(*engine_, pattern, hits, threads);
}

uint64_t Corpus::count(Bytes pattern) const {
  if (!may_span(pattern)) return engine_->count(pattern);
  uint64_t found = 0;
  for_each_within(pattern, 1, [&](uint64_t /*position*/) { return ++found > 0; });
  return found;
}

void Corpus::count_batch(const Batch& batch, std::span<uint64_t> counts) const {
  if (may_load()) expect(batch.bytes(), 0, 0);
  engine_->count_batch(batch, counts);
  for (size_t at = 0; documents_.size() > 0 && at < batch.size(); ++at) {
    if (counts[at] > 0 && may_span(batch[at])) counts[at] = count(batch[at]);
  }
}

void Corpus::locate(Bytes pattern, Hits& hits, unsigned threads) const {
  require_locating();
  if (!may_span(pattern) && may_load()) {
    WatchedHits watched(hits, [&](uint64_t occurrences) { expect(0, occurrences, 0); });
    return locate_on_threads(*engine_, pattern, watched, threads);
  }
  if (!may_span(pattern)) return locate_on_threads(*engine_, pattern, hits, threads);
  // On one thread, since the order of the positions must not depend on the threads.
  HitBuffer buffer(hits, length());
  bool is_open = true;
  for_each_within(pattern, 1, [&](uint64_t position) { return is_open = buffer.put(position); });
  if (is_open) buffer.flush();
}

void Corpus::locate_batch(const Batch& batch, uint64_t most_each, uint64_t most_in_all,
                          BatchHits& out) const {
  require_locating();
  check_cancelled();
  size_t size = 0;
  while (size < batch.size() && !may_span(batch[size])) ++size;
  engine_->locate_batch(batch.part({0, size}), most_each, most_in_all, out);
  if (may_load()) expect(batch.part({0, out.ends.size()}).bytes(), out.positions.size(), 0);
}

void Corpus::extract(std::span<const Piece> pieces, unsigned threads) const {
  for (size_t at = 0; may_load() && at < pieces.size(); ++at)
    expect(0, 0, pieces[at].positions.size());
  if (store_ != nullptr) return extract_on_threads(*store_, pieces, stride(), threads);
  extract_on_threads(*engine_, pieces, stride(), threads);
}

Costs Corpus::costs() const {
  Costs costs = engine_->costs();
  if (store_ != nullptr) {
    costs.piece = store_->codec().piece_cost;
    costs.byte = store_->codec().byte_cost;
  }
  return costs;
}

uint64_t Corpus::stride() const {
  // A stored or plain text returns this many bytes almost as fast as one byte.
  constexpr uint64_t kCheapPiece = 256;
  return overlaps_reads() ? std::clamp<uint64_t>(basics_.sample_rate, 1, kMaxTextLength)
                          : kCheapPiece;
}

std::vector<Corpus::DocumentCount> Corpus::count_in_documents(Bytes pattern,
                                                              unsigned threads) const {
  std::unordered_map<uint64_t, uint64_t> counts;
  for_each_within(pattern, threads, [&](uint64_t position) {
    return ++counts[documents().size() == 0 ? 0 : documents().document_at(position)] > 0;
  });
  std::vector<DocumentCount> found;
  found.reserve(counts.size());
  for (const auto& [document, count] : counts) found.push_back({document, count});
  return found;
}

void Corpus::for_each_position(
    std::span<const std::string> patterns, unsigned threads,
    const std::function<void(size_t, std::span<const uint64_t>)>& visit) const {
  // Rare patterns are located together, and a frequent one is shared out among the threads.
  constexpr uint64_t kPatternsAtOnce = 256;
  constexpr uint64_t kPositionsAtOnce = 4096;
  std::vector<const uint8_t*> starts;
  std::vector<size_t> lengths;
  for (const std::string& pattern : patterns) {
    starts.push_back(bytes_of(pattern).data());
    lengths.push_back(pattern.size());
  }
  const Batch batch = {starts, lengths};
  const auto take = [&](size_t pattern, std::span<const uint64_t> some) {
    if (!some.empty() && std::ranges::max(some) >= length()) fail_damaged();
    visit(pattern, some);
    return true;
  };
  const auto locate_some = [&](size_t first, size_t end) {
    BatchHits found;
    if (end - first > 1)
      engine_->locate_batch(batch.part({first, end}), UINT64_MAX, kPositionsAtOnce, found);
    return found;
  };
  const auto end_of = [&](size_t task) {
    return std::min(batch.size(), (task + 1) * kPatternsAtOnce);
  };
  map_in_order(
      divide_up(batch.size(), kPatternsAtOnce), threads,
      [&](size_t task) { return locate_some(task * kPatternsAtOnce, end_of(task)); },
      [&](size_t task, BatchHits found) {
        for (size_t next = task * kPatternsAtOnce;; found = locate_some(next, end_of(task))) {
          for (size_t at = 0; at < found.ends.size(); ++at) take(next++, found.of(at));
          if (found.ends.empty()) {
            StreamedHits hits([&](std::span<const uint64_t> some) { return take(next, some); },
                              threads);
            locate_on_threads(*engine_, batch[next], hits, threads);
            ++next;
          }
          if (next == end_of(task)) return true;
          check_cancelled();
        }
      });
}

std::string Corpus::bytes(std::span<const Range> ranges, unsigned threads) const {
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
  extract(pieces, threads);
  return text;
}

void Corpus::refuse(const char* query) const {
  fail(CALZONE_ERROR_UNSUPPORTED, "cannot ", query,
       ": this index was built with samplerate=0, and only counts",
       can_locate() ? " and locates" : "", can_extract() ? " and extracts" : "");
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
