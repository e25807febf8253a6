#include "src/collection/corpus.hpp"

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/base/job.hpp"

namespace calzone {
namespace {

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

// Only the rows whose positions are unknown are located.
void locate_few(const RowLocator& locator, const FoundRows& found, uint64_t first,
                std::span<uint64_t> out) {
  std::array<uint64_t, FoundRows().known.size()> rows{};
  const auto known = std::span(found.known).subspan(first - found.rows.begin);
  size_t size = 0;
  for (size_t at = 0; at < out.size(); ++at) {
    if (known[at] == FoundRows::kUnknown) rows[size++] = first + at;
  }
  size == out.size() ? locator.locate_rows(first, std::span(rows).first(size))
                     : locator.to_positions(std::span(rows).first(size));
  for (size_t at = 0, next = 0; at < out.size(); ++at)
    out[at] = known[at] == FoundRows::kUnknown ? rows[next++] : known[at];
}

constexpr uint64_t kMostRowsPerTask = 2048;

bool shares_rows(uint64_t rows, unsigned threads) {
  return threads > 1 && rows >= 2 * kMostRowsPerTask;
}

// The threads get equally many tasks.
void share_rows(uint64_t rows, unsigned threads,
                const std::function<void(uint64_t, uint64_t)>& work) {
  const uint64_t least = divide_up(rows, kMostRowsPerTask);
  const uint64_t tasks = round_up(least, std::min<uint64_t>(threads, least));
  Job(threads).for_chunks("locating", rows, divide_up(rows, tasks), work);
}

// Extracts in parts, so that threads can share the work and the caller can cancel it. A part may
// have to start up to `stride` bytes early.
void extract_in_parts(const Extractor& text, std::span<const Piece> pieces, uint64_t stride,
                      unsigned threads) {
  constexpr uint64_t kLeastShare = 16 * kKiB;
  if (threads == 1 && !can_be_cancelled()) return text.extract(pieces);
  std::vector<uint64_t> starts = {0};
  for (const Piece& piece : pieces) starts.push_back(starts.back() + piece.positions.size());
  const uint64_t share =
      std::max(std::clamp(starts.back() / (4 * uint64_t{threads}), kLeastShare, 128 * kKiB),
               std::min(stride, kMaxTextLength));
  if (starts.back() <= share) {
    check_cancelled();
    return text.extract(pieces);
  }
  Job(threads).for_chunks("extracting", starts.back(), share, [&](uint64_t begin, uint64_t end) {
    std::vector<Piece> own;
    for (size_t at = std::ranges::upper_bound(starts, begin) - starts.begin() - 1; starts[at] < end;
         ++at) {
      const Range part = overlap({begin, end}, {starts[at], starts[at + 1]});
      const uint64_t from = pieces[at].positions.begin + part.begin - starts[at];
      if (!part.empty())
        own.push_back({{from, from + part.size()}, pieces[at].out + part.begin - starts[at]});
    }
    text.extract(own);
  });
}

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

Corpus::Corpus(const Backend& backend, uint64_t length, Fields& stored)
    : backend_(&backend),
      basics_{length, stored.peek("sample_rate")},
      engine_(backend.make_empty(basics_, stored)) {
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

// A stored or plain text is read a block at a time, which counts as a step.
uint64_t Corpus::steps_in(Work work) const {
  uint64_t steps = work.steps + work.extracted_bytes / (overlaps_reads() ? 1 : kCheckedBlock);
  if (work.occurrences > 0) {
    const Costs own = engine_->costs();
    const double walked = static_cast<double>(work.occurrences) * own.occurrence / own.step;
    steps += static_cast<uint64_t>(std::min(walked, static_cast<double>(kMaxTextLength)));
  }
  return steps;
}

bool Corpus::may_span(Bytes pattern) const {
  const std::optional<uint8_t> byte = separator();
  return byte && chars_of(pattern).find(static_cast<char>(*byte)) != std::string_view::npos;
}

size_t Corpus::keep_within(Bytes pattern, std::span<uint64_t> positions) const {
  const auto spans = [&](uint64_t start) {
    return start + pattern.size() > document_around(start).end;
  };
  return std::remove_if(positions.begin(), positions.end(), spans) - positions.begin();
}

void Corpus::for_each_within(Bytes pattern, const std::function<void(uint64_t)>& visit) const {
  if (may_span(pattern) && !holds_separator()) return;
  require_locating("find which documents contain a pattern");
  Hits hits([&](std::span<const uint64_t> positions) {
    for (const uint64_t position : positions) visit(position);
    return true;
  });
  hits.set_filter([&](std::span<uint64_t> some) { return keep_within(pattern, some); }, true);
  locate(pattern, nullptr, hits, 1);
}

uint64_t Corpus::count(Bytes pattern) const {
  if (!may_span(pattern)) return expect({pattern.size()}).engine_->count(pattern);
  uint64_t found = 0;
  for_each_within(pattern, [&](uint64_t /*position*/) { ++found; });
  return found;
}

void Corpus::count_batch(const Batch& batch, std::span<uint64_t> counts) const {
  (promoted_ == nullptr ? *this : expect({batch.bytes()})).engine_->count_batch(batch, counts);
  for (size_t at = 0; documents_.size() > 0 && at < batch.size(); ++at) {
    if (counts[at] > 0 && may_span(batch[at])) counts[at] = count(batch[at]);
  }
}

void Corpus::to_positions(std::span<uint64_t> rows, unsigned threads) const {
  const RowLocator& locator = *expect({.occurrences = rows.size()}).locator_.rows;
  if (!shares_rows(rows.size(), threads)) return locator.to_positions(rows);
  share_rows(rows.size(), threads, [&](uint64_t begin, uint64_t end) {
    locator.to_positions(rows.subspan(begin, end - begin));
  });
}

void Corpus::locate(Bytes pattern, const FoundRows* found, Hits& hits,
                    const unsigned& threads) const {
  if (found != nullptr && locator_.rows != nullptr) return locate_rows(*found, hits, threads);
  const AnyLocator locator = expect({pattern.size()}).locator_;
  if (locator.stream != nullptr) return locator.stream->stream(pattern, hits);
  locate_rows(locator.rows->find_rows(pattern), hits, threads);
}

void Corpus::locate_rows(const FoundRows& found, Hits& hits, const unsigned& threads) const {
  const RowLocator* reader_of = nullptr;
  std::function<void(uint64_t, std::span<uint64_t>)> read;
  for (Range rest = hits.skip(found.rows); !rest.empty();) {
    const std::span<uint64_t> out = hits.room(rest.size(), threads);
    if (out.empty()) return;
    const RowLocator& locator = *expect({.occurrences = out.size()}).locator_.rows;
    if (std::exchange(reader_of, &locator) != &locator) read = locator.row_reader();
    if (found.rows.size() <= found.known.size()) {
      locate_few(locator, found, rest.begin, out);
    } else if (!shares_rows(out.size(), threads)) {
      read(rest.begin, out);
    } else {
      share_rows(out.size(), threads, [&](uint64_t begin, uint64_t end) {
        locator.locate_rows(rest.begin + begin, out.subspan(begin, end - begin));
      });
    }
    rest.begin += out.size();
    hits.filled(out);
  }
}

void Corpus::extract(std::span<const Piece> pieces, unsigned threads) const {
  Work work;
  for (size_t at = 0; promoted_ != nullptr && at < pieces.size(); ++at)
    work.extracted_bytes +=
        pieces[at].positions.size() + (overlaps_reads() ? stride() / 2 : kCheckedBlock);
  const Corpus& fastest = expect(work);
  if (store_ != nullptr) return extract_in_parts(*fastest.store_, pieces, stride(), threads);
  extract_in_parts(*fastest.engine_, pieces, stride(), threads);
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
