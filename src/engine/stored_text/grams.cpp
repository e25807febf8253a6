#include "src/engine/stored_text/grams.hpp"

#include <atomic>
#include <cmath>

#include "src/base/error.hpp"
#include "src/engine/stored_text/codec.hpp"

namespace calzone {
namespace {

// The text that is counted before the number of grams is checked again.
constexpr uint64_t kRound = GramCounts::kLeastRoom;
// A model with more than one gram per this many text bytes would exceed a third of the text's size,
// and is not tried.
constexpr uint64_t kLeastBytesPerGram = 16;

// At this many bits per byte or more, short pieces add less than an eighth to the code.
constexpr uint64_t kBitsForShortPieces = 2;

// Rounded, so that sums do not depend on the order of their terms.
int64_t rounded_times_log(uint64_t count) {
  const auto value = static_cast<double>(count);
  return count == 1 ? 0 : std::llround(value * std::log2(value));
}

// Counts grams at an order that can be lowered. Each thread has its own table, which contains the
// contexts that end in a subset of the byte values.
class GramCounter {
 public:
  GramCounter(GramShape shape, const Job& job)
      : order_(shape.order),
        piece_(shape.piece),
        job_(job.quiet()),
        tables_(std::min(job.threads(), kMostTables)) {}

  uint64_t order() const { return order_; }

  uint64_t size() const {
    uint64_t grams = 0;
    for (const GramTable& table : tables_) grams += table.size();
    return grams;
  }

  void add(Bytes text) {
    for_each_table([&](GramTable& table) {
      std::array<Gram, 4 * kLongPiece> grams;
      for (size_t first = 0; first < text.size(); first += grams.size()) {
        const size_t size = std::min(grams.size(), text.size() - first);
        list_grams(text.subspan(first, size), {order_, piece_}, grams.data());
        add_own(std::span(grams).first(size), table);
      }
    });
  }

  void lower_order() {
    for_each_table([&](GramTable& table) {
      GramTable shorter(table.size() / 4);
      table.for_each([&](auto entry) { shorter.add(last_bytes(entry.gram, order_), entry.value); });
      table = std::move(shorter);
    });
    for (--order_; order_ == 0 && tables_.size() > 1; tables_.pop_back())
      tables_.back().for_each([&](auto entry) { tables_[0].add(entry.gram, entry.value); });
  }

  struct Bits {
    uint64_t code;  // the entropy of the text under these contexts
    uint64_t model;
  };

  Bits bits() {
    std::atomic<int64_t> code = 0;
    std::atomic<uint64_t> all_contexts = 0;
    for_each_table([&](const GramTable& table) {
      GramTable contexts(table.size() / 4);
      int64_t own = 0;
      table.for_each([&](auto entry) {
        contexts.add(entry.gram >> 8, entry.value);
        own -= rounded_times_log(entry.value);
      });
      contexts.for_each([&](auto entry) { own += rounded_times_log(entry.value); });
      code += own;
      all_contexts += contexts.size();
    });
    // A context has a byte of padding on average.
    return {static_cast<uint64_t>(code.load()),
            8 * (GramCounts::kModelBytes * size() + all_contexts)};
  }

  GramCounts counts() const {
    GramCounts all = {{order_, piece_}, Buffer<GramTable::Entry>(size())};
    GramTable::Entry* out = all.grams.data();
    for (const GramTable& table : tables_) table.for_each([&](auto entry) { *out++ = entry; });
    return all;
  }

 private:
  // Each thread reads all of the text, so more would gain little.
  static constexpr unsigned kMostTables = 8;

  void for_each_table(const std::function<void(GramTable&)>& work) {
    job_.for_chunks("modelling the text", tables_.size(), 1,
                    [&](uint64_t at, uint64_t /*end*/) { work(tables_[at]); });
  }

  void add_own(std::span<Gram> grams, GramTable& table) const {
    constexpr size_t kAhead = 24;
    const size_t which = &table - tables_.data();
    size_t size = 0;
    for (const Gram gram : grams) {
      grams[size] = gram;
      size += (((gram >> 8) * 157 & UINT8_MAX) * tables_.size() >> 8) == which ? 1 : 0;
    }
    for (size_t at = 0; at < size + kAhead; ++at) {
      if (at < size) table.prefetch(grams[at]);
      if (at >= kAhead) table.add(grams[at - kAhead], 1);
    }
  }

  uint64_t order_;
  uint64_t piece_;
  Job job_;
  std::vector<GramTable> tables_;
};

[[noreturn]] void refuse_order(uint64_t order, uint64_t room) {
  fail(CALZONE_ERROR_LIMIT, "at order=", order, " the text has more than ", room,
       " distinct pairs of a context and a byte, which exceeds ",
       room == GramCounts::kMostGrams ? "the limit" : "the memory budget",
       "; give a lower order, or omit the option");
}

// If there are more than `room` grams, lowers the order if `may_lower`, and otherwise fails.
GramCounter count_at(const TextSource& text, GramShape shape, uint64_t room, bool may_lower,
                     const Job& job) {
  GramCounter counter({std::max<uint64_t>(1, shape.order), shape.piece}, job);
  std::vector<uint8_t> round;
  for (uint64_t position = 0; position < text.length; position += kRound) {
    job.report("modelling the text", position, text.length);
    round.resize(std::min(kRound, text.length - position));
    text.read(position, round);
    counter.add(round);
    while (counter.size() > room)
      may_lower ? counter.lower_order() : refuse_order(shape.order, room);
  }
  if (shape.order == 0) counter.lower_order();
  return counter;
}

}  // namespace

void list_grams(Bytes text, GramShape shape, Gram* out) {
  const auto [order, piece] = shape;
  const Gram marker = Gram{1} << (8 * order + 8);
  for (size_t first = 0; first < text.size(); first += piece) {
    const size_t end = std::min(text.size(), first + piece);
    Gram gram = kEmptyGram;
    size_t at = first;
    for (; at < std::min(end, first + order); ++at) out[at] = gram = gram << 8 | text[at];
    for (; at < end; ++at) out[at] = ((gram = gram << 8 | text[at]) & (marker - 1)) | marker;
  }
}

void GramTable::grow() {
  GramTable larger(size_);
  for_each([&](Entry entry) { larger.slot_of(entry.gram) = entry; });
  slots_ = std::move(larger.slots_);
}

GramCounts count_grams(const TextSource& text, std::optional<uint64_t> asked, const Job& job) {
  const uint64_t room = std::clamp(
      std::min(job.workspace().spare / GramCounts::kCountingBytes + GramCounts::kLeastRoom,
               asked ? UINT64_MAX : text.length / kLeastBytesPerGram),
      GramCounts::kLeastRoom, GramCounts::kMostGrams);
  GramShape best;
  GramCounter::Bits least = {UINT64_MAX, 0};
  for (GramCounter counter = count_at(text, {asked.value_or(kOrderOption.most)}, room, !asked, job);
       ; counter.lower_order()) {
    if (const auto bits = counter.bits(); bits.code + bits.model <= least.code + least.model) {
      least = bits;
      best.order = counter.order();
    }
    if (asked || counter.order() == 0) break;
  }
  if (least.code >= kBitsForShortPieces * text.length) best.piece = kShortPiece;
  return count_at(text, best, room, !asked, job).counts();
}

}  // namespace calzone
