// The entropy-bounded data structure of Gonzalez (2008): short pieces, each coded alone under a
// k-th order model of the whole text. The coder is range ANS (Duda, 2013).
//
// A block is a byte for the size of each piece, and then the pieces.
//
// The model is an automaton stored in 32-bit words. Each context has a place, which is an index
// into the words. Word 0 is 256 times the place of the empty context, plus the piece length minus
// 1. A context divides kSlots slots among its bytes, the most frequent byte first. The last slot of
// each byte is stored in 16 bits, starting at the context's place. Before that place, in reverse
// order, is one word for each byte: 256 times the place of the next context, plus the byte.
#include "src/base/error.hpp"
#include "src/base/vectors.hpp"
#include "src/engine/stored_text/codec.hpp"
#include "src/engine/stored_text/grams.hpp"

namespace calzone {
namespace {

constexpr uint64_t kEbdsBlock = Codec::kLargestBlock;
constexpr unsigned kSlotBits = 15;
constexpr uint32_t kSlots = 1 << kSlotBits;
// The coder's state is below 256 times this, and at least this while unread bytes remain.
constexpr uint32_t kLeastState = 1 << 23;
// The size byte of a piece that is stored uncoded.
constexpr uint8_t kPlainPiece = UINT8_MAX;

struct Slots {
  uint32_t first;
  uint32_t count;
};

using GramSpan = std::span<GramTable::Entry>;

template <class Visit>
void for_each_context(GramSpan grams, Visit visit) {
  for (size_t first = 0, end = 0; first < grams.size(); first = end) {
    while (end < grams.size() && grams[end].gram >> 8 == grams[first].gram >> 8) ++end;
    visit(grams[first].gram >> 8, grams.subspan(first, end - first));
  }
}

// Turns the counts of one context's bytes into numbers of slots.
void share_slots(GramSpan grams) {
  uint64_t total = 0;
  for (const auto& entry : grams) total += entry.value;
  uint64_t left = kSlots;
  for (auto& entry : grams) left -= entry.value = 1 + entry.value * (kSlots - grams.size()) / total;
  grams[0].value += left;
}

// Returns the model, and replaces each count by its Slots.
Buffer<uint32_t> lay_out_model(GramSpan grams, GramShape shape) {
  std::ranges::sort(grams, {}, [](GramTable::Entry entry) {
    return std::tuple(entry.gram >> 8, ~entry.value, entry.gram);
  });
  GramTable places;
  uint64_t size = 1;
  for_each_context(grams, [&](Gram context, GramSpan own) {
    places.add(context, size += own.size());
    size += divide_up(own.size(), 2);
  });
  Buffer<uint32_t> words(size);
  const uint64_t root = places.at(kEmptyGram);
  words[0] = static_cast<uint32_t>(root << 8 | (shape.piece - 1));
  for_each_context(grams, [&](Gram context, GramSpan own) {
    share_slots(own);
    const uint64_t place = places.at(context);
    uint32_t first = 0;
    for (size_t at = 0; at < own.size(); ++at) {
      const Slots slots = {first, static_cast<uint32_t>(own[at].value)};
      first += slots.count;
      words[place + at / 2] |= (first - 1) << (at % 2 * 16);
      // A context that only ends pieces has no place. Any other will do.
      const uint64_t next = places.at(last_bytes(own[at].gram, shape.order));
      words[place - 1 - at] =
          static_cast<uint32_t>((next == 0 ? root : next) << 8 | (own[at].gram & UINT8_MAX));
      own[at].value = std::bit_cast<uint64_t>(slots);
    }
  });
  return words;
}

// Appends the code of a piece, or its bytes. Returns its size byte.
uint8_t encode_piece(Bytes piece, GramShape shape, const GramTable& table,
                     std::vector<uint8_t>& out) {
  std::array<Gram, kLongPiece> grams;
  list_grams(piece, shape, grams.data());
  for (size_t at = 0; at < piece.size(); ++at) table.prefetch(grams[at]);
  for (size_t at = 0; at < piece.size(); ++at) grams[at] = table.at(grams[at]);
  std::array<uint8_t, 2 * kLongPiece + sizeof(uint32_t)> code;
  uint8_t* start = code.end();
  uint32_t state = 0;
  const auto put_byte_if = [&](bool is_due) {
    start[-1] = static_cast<uint8_t>(state);
    start -= is_due ? 1 : 0;
    state >>= is_due ? 8 : 0;
  };
  for (size_t at = piece.size(); at-- > 0;) {
    const auto [first, count] = std::bit_cast<Slots>(grams[at]);
    if (count == 0) fail(CALZONE_ERROR_IO, "the text changed while it was being read");
    const uint32_t limit = (kLeastState >> kSlotBits << 8) * count;
    put_byte_if(state >= limit);
    put_byte_if(state >= limit);
    state = (state / count << kSlotBits) + state % count + first;
  }
  while (state > 0) put_byte_if(true);
  const Bytes coded(start, code.end());
  const bool is_plain = coded.size() >= std::min<size_t>(piece.size(), kPlainPiece);
  const Bytes kept = is_plain ? piece : coded;
  out.insert(out.end(), kept.begin(), kept.end());
  return is_plain ? kPlainPiece : static_cast<uint8_t>(coded.size());
}

Encoder train_ebds(const TextSource& text, const Options& options, const Job& job) {
  const GramCounts counts = count_grams(
      text, options.has("order") ? std::optional(options.number("order", 0)) : std::nullopt, job);
  Array<uint8_t> model(Section::of(lay_out_model(counts.grams.span(), counts.shape).release()));
  const auto table = std::make_shared<GramTable>(counts.grams.size());
  for (const auto [gram, slots] : counts.grams) table->add(gram, slots);
  auto encode = [table, shape = counts.shape](Bytes block, std::vector<uint8_t>& out) {
    size_t size_at = out.size();
    out.resize(size_at + divide_up(block.size(), shape.piece));
    for (size_t at = 0; at < block.size(); at += shape.piece) {
      const uint8_t size = encode_piece(block.subspan(at, std::min(shape.piece, block.size() - at)),
                                        shape, *table, out);
      out[size_at++] = size;
    }
  };
  return {std::move(model), [encode] { return encode; }, counts.shape.order};
}

class EbdsDecoder final : public Decoder {
 public:
  explicit EbdsDecoder(const Array<uint8_t>& model) : words_(model.unguarded().section()) {}

  // The pieces advance in turn, so that their reads of the model overlap.
  void decode(const CodedBlock& block, Range wanted, uint8_t* out) const override {
    std::array<uint8_t, kEbdsBlock> text;
    std::array<Lane, kEbdsBlock / kShortPiece> lanes;
    const uint64_t piece = (words_[0] & UINT8_MAX) + 1 == kShortPiece ? kShortPiece : kLongPiece;
    size_t busy = 0;
    uint64_t offset = divide_up(block.length, piece);
    for (uint64_t first = 0; first < wanted.end; first += piece) {
      const uint8_t size_byte = block.bytes.data()[first / piece];
      const bool is_plain = size_byte == kPlainPiece;
      const uint64_t size = is_plain ? std::min(piece, block.length - first) : size_byte;
      if (offset + size > block.bytes.size()) fail_damaged();
      const Bytes code = block.bytes.subspan(std::exchange(offset, offset + size), size);
      if (first + piece <= wanted.begin) continue;
      if (is_plain) {
        std::ranges::copy(code, &text[first]);
        continue;
      }
      Lane& lane =
          lanes[busy++] = {code.data(), code.data() + size, &text[first], 0, words_[0] >> 8};
      refill(lane);
      refill(lane);
    }
    const bool ends_early = busy > 0 && lanes[busy - 1].out + piece > text.data() + wanted.end;
    const uint64_t for_all = ends_early ? wanted.end % piece : piece;
    with_cpu(cpu_, [&] {
      advance(std::span(lanes).first(busy), {0, for_all});
      if (ends_early) advance(std::span(lanes).first(busy - 1), {for_all, piece});
    });
    std::copy_n(&text[wanted.begin], wanted.size(), out);
  }

 private:
  struct Lane {
    const uint8_t* next;
    const uint8_t* end;
    uint8_t* out;
    uint32_t state;
    uint32_t place;
  };

  // Takes up to two bytes.
  static void refill(Lane& lane) {
    const auto wanted =
        unsigned{lane.state < kLeastState} + unsigned{lane.state < kLeastState >> 8};
    const unsigned taken = std::min(wanted, static_cast<unsigned>(lane.end - lane.next));
    const uint64_t both =
        uint64_t{lane.state} << 16 | __builtin_bswap16(load_unaligned<uint16_t>(lane.next));
    lane.state = static_cast<uint32_t>(both >> (16 - 8 * taken));
    lane.next += taken;
  }

  // Reads one byte.
  static uint8_t step(const Array<uint32_t>& words, Lane& lane) {
    using Lasts [[gnu::vector_size(16)]] = int16_t;
    constexpr uint32_t kPartsAtOnce = 2 * sizeof(Lasts) / sizeof(int16_t);
    const auto slot = static_cast<int16_t>(lane.state % kSlots);
    std::array<uint32_t, kPartsAtOnce / 2 + 1> room;
    const uint8_t* lasts = nullptr;
    uint32_t passed = 0;
    uint32_t first = 0;
    uint32_t rank = 0;
    for (;; passed += kPartsAtOnce) {
      lasts = reinterpret_cast<const uint8_t*>(words.few(lane.place + passed / 2, room));
      const uint64_t before = true_bytes(load_unaligned<Lasts>(lasts) < slot) |
                              true_bytes(load_unaligned<Lasts>(lasts + sizeof(Lasts)) < slot) << 16;
      rank = lowest_one(~before) / 2;
      first = pick(rank > 0, load_unaligned<uint16_t>(lasts + 2 * size_t{rank - (rank > 0)}) + 1U,
                   first);
      if (rank < kPartsAtOnce || passed > UINT8_MAX) [[likely]]
        break;
    }
    const uint32_t word = words[lane.place - 1 - passed - rank];
    lane.place = word >> 8;
    words.prefetch(lane.place - 2);
    words.prefetch(lane.place + 7);
    const uint32_t count = load_unaligned<uint16_t>(lasts + 2 * size_t{rank}) + 1 - first;
    lane.state = count * (lane.state >> kSlotBits) + slot - first;
    refill(lane);
    return static_cast<uint8_t>(word);
  }

  void advance(std::span<Lane> lanes, Range offsets) const {
    for (uint64_t at = offsets.begin; at < offsets.end; ++at) {
      for (Lane& lane : lanes) lane.out[at] = step(words_, lane);
    }
  }

  Array<uint32_t> words_;
  CpuLevel cpu_ = chosen_cpu_level();
};

}  // namespace

const Codec& ebds_codec() {
  constexpr uint64_t kMemory = 2 * GramCounts::kLeastRoom * GramCounts::kCountingBytes;
  static constexpr Codec kCodec = {
      "ebds", kEbdsBlock, 2000, 4, kMemory, train_ebds, open_decoder<EbdsDecoder>};
  return kCodec;
}

}  // namespace calzone
