#include "src/engine/stored_text/text_store.hpp"

#include <xxhash.h>

#include "src/base/error.hpp"
#include "src/base/in_order.hpp"
#include "src/base/pool.hpp"

namespace calzone {
namespace {

// A codec's place here is its number in the file.
constexpr const Codec& (*kCodecs[])() = {zstd_codec, ebds_codec, packed_codec};

// The text that a thread codes at a time.
constexpr uint64_t kBytesPerTask = 128 * kKiB;

using Checksum = uint32_t;

Checksum checksum_of(Bytes bytes, uint64_t number) {
  return static_cast<Checksum>(XXH3_64bits_withSeed(bytes.data(), bytes.size(), number));
}

uint64_t checksum_of(const Array<uint8_t>& model) {
  return XXH3_64bits(model.all().data(), model.size());
}

uint64_t kind_in(const Options& options) {
  const auto name_of = [](auto codec) -> std::string_view { return codec().name; };
  return std::ranges::find(kCodecs, options.text(kStoreOption.name), name_of) - kCodecs;
}

struct CodedBlocks {
  std::vector<uint8_t> bytes;
  std::vector<uint64_t> ends;
};

CodedBlocks encode_chunk(const TextSource& text, uint64_t begin, uint64_t block_size,
                         const Encoder::Encode& encode) {
  std::vector<uint8_t> plain(std::min(kBytesPerTask, text.length - begin));
  text.read(begin, plain);
  CodedBlocks coded;
  for (uint64_t at = 0; at < plain.size(); at += block_size) {
    const Bytes block = Bytes(plain).subspan(at, std::min(block_size, plain.size() - at));
    const size_t start = coded.bytes.size();
    encode(block, coded.bytes);
    if (coded.bytes.size() - start >= block.size()) {
      coded.bytes.resize(start + block.size());
      std::ranges::copy(block, &coded.bytes[start]);
    }
    append_value(coded.bytes,
                 checksum_of(Bytes(coded.bytes).subspan(start), (begin + at) / block_size));
    coded.ends.push_back(coded.bytes.size());
  }
  return coded;
}

}  // namespace

bool TextStore::is_wanted(const Options& options) { return kind_in(options) < std::size(kCodecs); }

MemoryNeed TextStore::memory_needed(uint64_t length, const Options& options) {
  if (!is_wanted(options)) return {};
  const Codec& codec = kCodecs[kind_in(options)]();
  return {.shared = codec.memory_to_train + 8 * length / codec.block_size,
          .per_thread = 2 * kMiB,
          .extra_if_in_memory = length};
}

const Codec& TextStore::codec() const { return kCodecs[kind_](); }

TextStore::TextStore(const Text& text, const Options& options, const Job& job)
    : length_(text.length()), kind_(kind_in(options)) {
  const TextSource source = text.source();
  const Encoder encoder = codec().train(source, options, job);
  order_ = encoder.order;
  model_ = encoder.model;
  model_checksum_ = checksum_of(model_);

  const uint64_t blocks = divide_up(length_, codec().block_size);
  PackedBuilder ends(blocks, length_ + blocks * sizeof(Checksum));
  Collector bytes("the stored text", text.is_streamed() ? 0 : UINT64_MAX, job.workspace().folder);
  const Pool<Encoder::Encode> encoders(
      [&] { return std::make_unique<Encoder::Encode>(encoder.make()); });
  uint64_t block = 0;
  map_in_order(
      divide_up(length_, kBytesPerTask), job.threads(),
      [&](size_t chunk) {
        return encoders.use([&](const Encoder::Encode& encode) {
          return encode_chunk(source, chunk * kBytesPerTask, codec().block_size, encode);
        });
      },
      [&](size_t chunk, const CodedBlocks& coded) {
        job.report("storing the text", chunk * kBytesPerTask, length_);
        for (const uint64_t end : coded.ends) ends.set(block++, bytes.size() + end);
        bytes.append(coded.bytes);
        return true;
      });
  ends_ = std::move(ends).finish();
  blocks_ = Array<uint8_t>(std::move(bytes).section(spooled_));
}

const Decoder& TextStore::decoder() const {
  return *decoder_.get([&] {
    if (checksum_of(model_) != model_checksum_) {
      fail(CALZONE_ERROR_DAMAGED,
           "the index is damaged: the model of its stored text does not match its checksum");
    }
    return codec().open(model_);
  });
}

CodedBlock TextStore::checked_block(uint64_t number, Room& room) const {
  const Range place = bytes_of_block(number);
  const Bytes whole = blocks_.view(place.begin, place.size(), room);
  const Bytes code = whole.first(whole.size() - std::min(whole.size(), sizeof(Checksum)));
  if (whole.size() < sizeof(Checksum) ||
      checksum_of(code, number) != load_unaligned<Checksum>(code.data() + code.size())) {
    fail(CALZONE_ERROR_DAMAGED, "the index is damaged: block ", number,
         " of its stored text does not match its checksum");
  }
  const uint64_t size = codec().block_size;
  return {number, code, std::min(size, length_ - number * size)};
}

// Asks the disk for the blocks of many pieces before any is decoded.
void TextStore::extract(std::span<const Piece> pieces) const {
  constexpr size_t kAtOnce = 128;
  if (!blocks_.is_guarded()) return decode(pieces);
  const uint64_t size = codec().block_size;
  for (; !pieces.empty(); pieces = pieces.subspan(std::min(kAtOnce, pieces.size()))) {
    const std::span<const Piece> some = pieces.first(std::min(kAtOnce, pieces.size()));
    for (const Piece& piece : some) ends_.ask(piece.positions.begin / size);
    for (const auto& [positions, out] : some) {
      if (positions.empty()) continue;
      const Range bytes = {bytes_of_block(positions.begin / size).begin,
                           bytes_of_block((positions.end - 1) / size).end};
      blocks_.ask(bytes.begin, bytes.size());
    }
    decode(some);
  }
}

void TextStore::decode(std::span<const Piece> pieces) const {
  constexpr size_t kAhead = 2;
  const Decoder& blocks = decoder();
  const uint64_t size = codec().block_size;
  const unsigned shift = lowest_one(size);
  const auto fetch = [&](size_t piece) {
    if (piece >= pieces.size() || blocks_.is_guarded()) return;
    const Range place = bytes_of_block(pieces[piece].positions.begin >> shift);
    for (uint64_t at = 0; at < std::min(place.size(), size) + kCacheLine; at += kCacheLine)
      blocks_.prefetch(place.begin + at);
  };
  for (size_t at = 0; at < kAhead; ++at) fetch(at);
  CodedBlock block = {UINT64_MAX};
  Room room;
  for (size_t at = 0; at < pieces.size(); ++at) {
    if (at + 2 * kAhead < pieces.size())
      ends_.prefetch(pieces[at + 2 * kAhead].positions.begin >> shift);
    fetch(at + kAhead);
    for (auto [rest, out] = pieces[at]; !rest.empty();) {
      if (rest.begin >> shift != block.number) {
        room.clear();
        block = checked_block(rest.begin >> shift, room);
      }
      const uint64_t start = block.number << shift;
      const Range wanted = {rest.begin - start, std::min(rest.end - start, size)};
      if (block.bytes.size() == block.length) {
        std::ranges::copy(block.bytes.subspan(wanted.begin, wanted.size()), out);
      } else {
        blocks.decode(block, wanted, out);
      }
      rest.begin += wanted.size();
      out += wanted.size();
    }
  }
}

std::string TextStore::options() const {
  return concat(" store=", codec().name,
                &codec() == &ebds_codec() ? concat(" order=", order_) : "");
}

void TextStore::fields(Fields& field) {
  field.needed_for(Use::kExtract);
  field("kind", kind_);
  field.optional("order", order_, 0);
  field("model_checksum", model_checksum_);
  field("model", model_);
  field("ends", ends_);
  field("blocks", blocks_, spooled_.extent());
  field.require(kind_ < std::size(kCodecs), "kind");
  field.require(ends_.size() == divide_up(length_, codec().block_size), "ends");
}

}  // namespace calzone
