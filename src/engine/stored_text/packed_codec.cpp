// A codec with fixed-width codes of 1 to 7 bits. The model lists the 2^width bytes that have codes.
// A block stores its codes, followed by the runs of all other bytes.
#include <mutex>

#include "src/base/error.hpp"
#include "src/engine/stored_text/codec.hpp"
#include "src/succinct/symbols.hpp"

namespace calzone {
namespace {

constexpr uint64_t kPackedBlock = 2 * kKiB;
constexpr unsigned kWidest = 7;
// This many codes fill a whole number of bytes at any width.
constexpr uint64_t kGroup = 8;

struct [[gnu::packed]] RareRun {
  uint16_t begin;
  uint16_t end;
  uint8_t byte;
};

uint64_t code_bytes(uint64_t length, unsigned width) { return divide_up(length, kGroup) * width; }

// How many runs each byte has.
std::vector<uint64_t> count_runs(const TextSource& text, const Job& job) {
  std::vector<uint64_t> runs(UINT8_MAX + 1);
  std::mutex mutex;
  job.for_chunks("modelling the text", text.length, kMiB, [&](uint64_t begin, uint64_t end) {
    // Neighbours have different counters, so that no addition waits for the one before.
    std::array<std::array<uint32_t, UINT8_MAX + 1>, 4> own{};
    text.scan({begin, end}, [&](uint64_t /*position*/, Bytes piece) {
      for (size_t at = 0; at < piece.size(); ++at)
        own[at % own.size()][piece[at]] += at % kPackedBlock == 0 || piece[at] != piece[at - 1];
    });
    const std::lock_guard lock(mutex);
    for (const auto& part : own) std::ranges::transform(runs, part, runs.begin(), std::plus());
  });
  return runs;
}

// The letters that make the text smallest.
std::vector<uint8_t> choose_letters(const TextSource& text, const Job& job) {
  const std::vector<uint64_t> runs = count_runs(text, job);
  const std::vector<uint32_t> order = by_falling_count(runs);
  const auto size_at = [&](unsigned width) {
    uint64_t size = code_bytes(text.length, width);
    for (const uint32_t byte : std::span(order).subspan(size_t{1} << width))
      size += runs[byte] * sizeof(RareRun);
    return size;
  };
  unsigned best = 1;
  for (unsigned width = 2; width <= kWidest; ++width)
    best = size_at(width) < size_at(best) ? width : best;
  return {order.begin(), order.begin() + (1 << best)};
}

class PackedEncoder {
 public:
  explicit PackedEncoder(Bytes letters) : width_(lowest_one(letters.size())) {
    codes_.fill(kRare);
    for (size_t code = 0; code < letters.size(); ++code)
      codes_[letters[code]] = static_cast<uint8_t>(code);
  }

  void operator()(Bytes block, std::vector<uint8_t>& out) const {
    std::array<uint8_t, kPackedBlock + sizeof(uint64_t)> packed;
    unsigned all = 0;
    for (size_t first = 0; first < block.size(); first += kGroup) {
      uint64_t word = 0;
      for (size_t at = std::min(block.size(), first + kGroup); at-- > first;) {
        word = word << width_ | codes_[block[at]] % kRare;
        all |= codes_[block[at]];
      }
      std::memcpy(&packed[first / kGroup * width_], &word, sizeof word);
    }
    out.insert(out.end(), packed.data(), packed.data() + code_bytes(block.size(), width_));
    for (uint16_t at = 0; all >= kRare && at < block.size();) {
      const uint16_t begin = at++;
      if (codes_[block[begin]] != kRare) continue;
      while (at < block.size() && block[at] == block[begin]) ++at;
      append_value(out, RareRun{begin, at, block[begin]});
    }
  }

 private:
  static constexpr uint8_t kRare = 1 << kWidest;

  unsigned width_;
  std::array<uint8_t, UINT8_MAX + 1> codes_{};
};

Encoder train_packed(const TextSource& text, const Options& /*options*/, const Job& job) {
  const std::vector<uint8_t> letters = choose_letters(text, job);
  return {Array<uint8_t>::copy_of(letters), [letters] { return PackedEncoder(letters); }};
}

class PackedDecoder final : public Decoder {
 public:
  explicit PackedDecoder(const Array<uint8_t>& model)
      : width_(std::min(lowest_one(model.size()), kWidest)) {
    for (size_t code = 0; code < letters_.size(); ++code) letters_[code] = model[code];
    for (size_t codes = 0; codes < fours_.size(); ++codes) {
      for (size_t at = 0; at < 4; ++at) fours_[codes][at] = letters_[codes >> (2 * at) & 3];
    }
  }

  void decode(const CodedBlock& block, Range wanted, uint8_t* out) const override {
    const uint64_t runs_start = code_bytes(block.length, width_);
    if (runs_start > block.bytes.size()) fail_damaged();
    std::array<uint8_t, kPackedBlock> text;
    for (uint64_t group = wanted.begin / kGroup; group * kGroup < wanted.end; ++group)
      unpack(block.bytes.data() + group * width_, &text[group * kGroup]);
    for (Bytes rest = block.bytes.subspan(runs_start); rest.size() >= sizeof(RareRun);
         rest = rest.subspan(sizeof(RareRun))) {
      const auto run = load_unaligned<RareRun>(rest.data());
      const Range part = overlap({run.begin, run.end}, wanted);
      if (!part.empty()) std::fill_n(&text[part.begin], part.size(), run.byte);
    }
    std::copy_n(&text[wanted.begin], wanted.size(), out);
  }

 private:
  void unpack(const uint8_t* codes, uint8_t* out) const {
    if (width_ == 2) {
      std::memcpy(out, &fours_[codes[0]], 4);
      std::memcpy(out + 4, &fours_[codes[1]], 4);
      return;
    }
    const auto word = load_unaligned<uint64_t>(codes);
    for (size_t at = 0; at < kGroup; ++at)
      out[at] = letters_[word >> (at * width_) & low_bits(width_)];
  }

  unsigned width_;
  std::array<uint8_t, 1 << kWidest> letters_{};
  // The letters of each byte of two-bit codes.
  std::array<std::array<uint8_t, 4>, UINT8_MAX + 1> fours_{};
};

}  // namespace

const Codec& packed_codec() {
  static constexpr Codec kCodec = {
      "packed", kPackedBlock, 300, 0.3, 0, train_packed, open_decoder<PackedDecoder>};
  return kCodec;
}

}  // namespace calzone
