#include "src/succinct/dynamic/leaf.hpp"

#include <numeric>

#include "src/succinct/dynamic/saved_leaves.hpp"

namespace calzone {
namespace {

using LeafSymbols = std::array<uint16_t, Leaf::kMostSymbols + 1>;

// Returns the number of runs.
uint64_t find_runs(std::span<const uint16_t> symbols, LeafSymbols& runs) {
  uint64_t size = 0;
  for (uint64_t first = 0, end = 0; first < symbols.size(); first = end) {
    const uint64_t most = std::min(symbols.size(), first + Runs::kLongest);
    while (end < most && symbols[end] == symbols[first]) ++end;
    runs[size++] = Runs::run_of(symbols[first], end - first);
  }
  return size;
}

}  // namespace

// For runs, the result has no length of the tail.
Leaf::Shape Leaf::shape_for(std::span<const uint16_t> symbols) {
  constexpr size_t kMostLetters = 2 * low_bits(Tier::kWidest);
  const auto size = static_cast<uint16_t>(symbols.size());
  Counts counts{};
  add_counts(symbols, counts);
  std::array<uint16_t, Symbols::kAlphabet> order{};
  std::iota(order.begin(), order.end(), 0);
  const auto present = std::remove_if(order.begin() + kMostLetters, order.end(),
                                      [&](uint16_t symbol) { return counts[symbol] == 0; });
  std::partial_sort(
      order.begin(), order.begin() + kMostLetters, present,
      [&](uint16_t a, uint16_t b) { return std::pair(counts[b], a) < std::pair(counts[a], b); });
  // How many symbols are not among the most frequent so many.
  std::array<uint16_t, kMostLetters + 1> others = {size};
  for (size_t at = 0; at < kMostLetters; ++at)
    others[at + 1] = static_cast<uint16_t>(others[at] - counts[order[at]]);

  uint16_t runs = size / Runs::kLongest / 2;
  for (size_t at = 1; at < symbols.size(); ++at)
    runs = static_cast<uint16_t>(runs + (symbols[at] != symbols[at - 1] ? 1 : 0));
  Shape best = {{{{size}}}};
  uint64_t least_bytes = sizeof(uint16_t) * runs;
  for (uint16_t first = 1; first <= Tier::kWidest; ++first) {
    for (uint16_t second = 0; second <= Tier::kWidest; ++second) {
      const Shape shape = {
          {{{size, first}, {second == 0 ? uint16_t{0} : others[low_bits(first)], second}}},
          others[low_bits(first) + low_bits(second)]};
      // A second tier must save enough to pay for its time.
      const uint64_t bytes = shape.saved_bytes() + shape.tiers[1].size / 32;
      if (bytes >= least_bytes) continue;
      least_bytes = bytes;
      best = shape;
    }
  }
  const uint16_t* letters = order.data();
  for (Tier& tier : best.tiers) {
    tier.letters.fill(Tier::kNoLetter);
    std::copy_n(std::exchange(letters, letters + tier.escape()), tier.escape(),
                tier.letters.begin());
  }
  return best;
}

Leaf::Owned Leaf::allocate(const Leaf& head) {
  const uint64_t capacity = round_up(head.bytes_after(1) + kSpareBytes, sizeof(Chars));
  Owned leaf(static_cast<Leaf*>(std::calloc(sizeof(Leaf) + capacity, 1)));
  if (leaf == nullptr) throw std::bad_alloc();
  *leaf = head;
  leaf->capacity_ = static_cast<uint32_t>(capacity);
  return leaf;
}

Leaf::Owned Leaf::allocate(const Shape& shape, std::span<const Mark> marks, uint64_t first_offset,
                           uint64_t coming) {
  uint64_t largest = coming == Mark::kNone ? 0 : coming;
  for (const Mark mark : marks) largest |= mark.number();
  Leaf head{};
  head.shape_ = shape;
  head.marks_ = static_cast<uint16_t>(marks.size());
  head.number_bytes_ = static_cast<uint16_t>(divide_up(bits_for(largest), 8));
  Owned leaf = allocate(head);
  for (size_t at = 0; at < marks.size(); ++at) leaf->set_mark(at, marks[at].moved(-first_offset));
  return leaf;
}

Leaf::Owned Leaf::refitted() const {
  Owned leaf = allocate(*this);
  std::copy(body(), end(), leaf->body());
  return leaf;
}

Leaf::Owned Leaf::make(const LeafContents& contents, Range offsets, uint64_t coming) {
  const auto symbols = std::span(contents.symbols).subspan(offsets.begin, offsets.size());
  const auto first_mark = [&](uint64_t offset) {
    return std::ranges::lower_bound(contents.marks, offset, {}, &Mark::offset);
  };
  Shape shape = shape_for(symbols);
  LeafSymbols tail;
  if (shape.tiers[0].width == 0) shape.tail = static_cast<uint16_t>(find_runs(symbols, tail));
  Owned leaf =
      allocate(shape, {first_mark(offsets.begin), first_mark(offsets.end)}, offsets.begin, coming);
  if (leaf->has_runs()) {
    std::memcpy(leaf->tail(), tail.data(), shape.saved_bytes());
    return leaf;
  }
  for (size_t tier = 0; tier < leaf->tiers(); ++tier)
    leaf->planes(tier).encode(tier == 0 ? symbols.data() : tail.data(), tail.data());
  std::transform(tail.begin(), tail.begin() + shape.tail, leaf->tail(),
                 [&](uint16_t symbol) { return leaf->escaped(symbol); });
  return leaf;
}

void Leaf::append_to(LeafContents& contents) const {
  const uint64_t before = contents.symbols.size();
  for (uint64_t at = 0; at < marks_; ++at) contents.marks.push_back(mark(at).moved(before));
  contents.symbols.resize(before + round_up(size(), 64));
  uint16_t* out = contents.symbols.data() + before;
  if (has_runs()) {
    for (const uint16_t run : runs().all())
      out = std::fill_n(out, Runs::length_of(run), Runs::symbol_in(run));
  } else {
    std::array<LeafSymbols, 2> escapes;
    std::transform(tail(), tail() + shape_.tail, escapes[tiers() - 1].begin(),
                   [&](uint8_t byte) { return unescaped(byte); });
    for (size_t tier = tiers(); tier-- > 0;)
      planes(tier).decode(escapes[tier].data(), tier == 0 ? out : escapes[0].data());
  }
  contents.symbols.resize(before + size());
}

void Leaf::set_mark(uint64_t index, Mark mark) {
  offsets()[index] = static_cast<uint16_t>(mark.offset());
  uint8_t* const place = numbers() + index * number_bytes_;
  const uint64_t word =
      (load_unaligned<uint64_t>(place) & ~low_bits(8 * number_bytes_)) | mark.number();
  std::memcpy(place, &word, sizeof word);
}

void Leaf::insert_mark(uint64_t index, Mark mark) {
  uint8_t* const number = numbers() + index * number_bytes_;
  std::copy_backward(number, end(), end() + sizeof(uint16_t) + number_bytes_);
  std::copy_backward(reinterpret_cast<uint8_t*>(offsets() + index), number,
                     number + sizeof(uint16_t));
  ++marks_;
  set_mark(index, mark);
}

void Leaf::erase_mark(uint64_t index) {
  uint8_t* const number = numbers() + index * number_bytes_;
  std::copy(number + number_bytes_, end(),
            std::copy(reinterpret_cast<uint8_t*>(offsets() + index + 1), number,
                      reinterpret_cast<uint8_t*>(offsets() + index)));
  --marks_;
}

uint64_t Leaf::saved_size() const { return sizeof(Shape) + shape_.saved_bytes(); }

uint8_t* Leaf::save(uint8_t* out) const {
  out = std::copy_n(reinterpret_cast<const uint8_t*>(&shape_), sizeof(Shape), out);
  return std::copy_n(body(), shape_.saved_bytes(), out);
}

Leaf::Shape Leaf::saved_shape(Bytes bytes) {
  require_sound_leaf(bytes.size() >= sizeof(Shape));
  const auto shape = load_unaligned<Shape>(bytes.data());
  const auto& [first, second] = shape.tiers;
  require_sound_leaf(first.size <= kMostSymbols && second.size <= first.size &&
                     shape.tail <= first.size && first.width <= Tier::kWidest &&
                     second.width <= (first.width == 0 ? 0 : Tier::kWidest) &&
                     sizeof(Shape) + shape.saved_bytes() <= bytes.size());
  return shape;
}

uint64_t Leaf::size_of_saved(Bytes bytes) { return saved_shape(bytes).tiers[0].size; }

Leaf::Owned Leaf::load(Bytes& bytes, std::span<const Mark> marks) {
  const Shape shape = saved_shape(bytes);
  Owned leaf = allocate(shape, marks, 0, Mark::kNone);
  std::copy_n(bytes.data() + sizeof(Shape), shape.saved_bytes(), leaf->body());
  bytes = bytes.subspan(leaf->saved_size());
  require_sound_leaf(leaf->is_sound());
  return leaf;
}

bool Leaf::is_sound() const {
  if (has_runs()) {
    uint64_t length = 0;
    for (const uint16_t run : runs().all()) {
      if (Runs::length_of(run) == 0 || Runs::symbol_in(run) >= Symbols::kAlphabet) return false;
      length += Runs::length_of(run);
    }
    return length == size();
  }
  std::array<bool, Symbols::kAlphabet> is_letter{};
  for (size_t tier = 0; tier < tiers(); ++tier) {
    const Tier& own = shape_.tiers[tier];
    for (size_t code = 0; code < own.letters.size(); ++code) {
      const uint16_t letter = own.letters[code];
      if (code < own.escape() ? letter >= is_letter.size() || std::exchange(is_letter[letter], true)
                              : letter != Tier::kNoLetter)
        return false;
    }
    if (!planes(tier).has_clean_end() ||
        planes(tier).count(own.escape(), own.size, false) != escapes_of(tier))
      return false;
  }
  return std::none_of(tail(), tail() + shape_.tail,
                      [&](uint8_t byte) { return is_letter[unescaped(byte)]; });
}

}  // namespace calzone
