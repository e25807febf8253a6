#include "src/succinct/dynamic/leaf.hpp"

#include <numeric>

#include "src/base/error.hpp"

namespace calzone {
namespace {

void require_sound(bool sound) {
  if (!sound) fail(CALZONE_ERROR_DAMAGED, "a leaf of its dynamic sequence is invalid");
}

// Each of a byte's bits as a byte, the lowest first.
uint64_t bits_as_bytes(uint64_t byte) {
  const uint64_t spread = (byte & 0xFF) * 0x0101010101010101 & 0x8040201008040201;
  return (spread + 0x7F7F7F7F7F7F7F7F) >> 7 & 0x0101010101010101;
}

}  // namespace

Leaf::Shape Leaf::shape_for(std::span<const uint16_t> symbols) {
  Counts counts{};
  add_counts(symbols, counts);
  std::array<uint16_t, Symbols::kAlphabet> order{};
  std::iota(order.begin(), order.end(), 0);
  Shape shape = {static_cast<uint16_t>(symbols.size()), 0, 0, {}};
  const auto present = std::remove_if(order.begin() + shape.letters.size(), order.end(),
                                      [&](uint16_t symbol) { return counts[symbol] == 0; });
  std::partial_sort(
      order.begin(), order.begin() + shape.letters.size(), present,
      [&](uint16_t a, uint16_t b) { return std::pair(counts[b], a) < std::pair(counts[a], b); });
  uint64_t escapes = symbols.size();
  uint64_t least_bits = UINT64_MAX;
  for (size_t width = 1, letters = 0; width <= kWidest; ++width) {
    while (letters < low_bits(width)) escapes -= counts[order[letters++]];
    if (width * symbols.size() + 8 * escapes >= least_bits) continue;
    least_bits = width * symbols.size() + 8 * escapes;
    shape.width = static_cast<uint16_t>(width);
    shape.escapes = static_cast<uint16_t>(escapes);
  }
  shape.letters.fill(kNoLetter);
  std::copy_n(order.begin(), low_bits(shape.width), shape.letters.begin());
  return shape;
}

Leaf::Owned Leaf::allocate(const Shape& shape, std::span<const Mark> marks, uint64_t first_offset) {
  Leaf head{};
  head.shape_ = shape;
  head.marks_ = static_cast<uint16_t>(marks.size());
  head.group_room_ = static_cast<uint16_t>(shape.size / 64 + 1 + kSpareGroups);
  head.mark_room_ = static_cast<uint16_t>(marks.size() + marks.size() / 16 + 3);
  head.escape_room_ =
      static_cast<uint16_t>(round_up(shape.escapes + shape.escapes / 16 + 8, sizeof(Chars)));
  Owned leaf(static_cast<Leaf*>(std::calloc(head.memory(), 1)));
  if (leaf == nullptr) throw std::bad_alloc();
  *leaf = head;
  std::ranges::transform(marks, leaf->marks_at(),
                         [&](Mark mark) { return mark.moved(-first_offset); });
  return leaf;
}

Leaf::Owned Leaf::make(const LeafContents& contents, Range offsets) {
  const auto symbols = std::span(contents.symbols).subspan(offsets.begin, offsets.size());
  const auto first_mark = [&](uint64_t offset) {
    return std::ranges::lower_bound(contents.marks, offset, {}, &Mark::offset);
  };
  Owned leaf = allocate(shape_for(symbols), {first_mark(offsets.begin), first_mark(offsets.end)},
                        offsets.begin);

  const unsigned escape = leaf->escape();
  std::array<uint8_t, Symbols::kAlphabet> codes{};
  codes.fill(static_cast<uint8_t>(escape));
  for (uint8_t code = 0; code < escape; ++code) codes[leaf->shape_.letters[code]] = code;
  uint8_t* escapes = leaf->escapes_at();
  uint64_t* plane_word = leaf->planes();
  for (uint64_t first = 0; first < symbols.size(); first += 64) {
    std::array<uint8_t, 64> group{};
    for (uint64_t at = 0; at < std::min<uint64_t>(64, symbols.size() - first); ++at)
      group[at] = codes[symbols[first + at]];
    uint64_t escaped_places = UINT64_MAX;
    for (unsigned plane = 0; plane < leaf->shape_.width; ++plane) {
      const auto bit = static_cast<uint8_t>(1 << plane);
      uint64_t word = 0;
      for (size_t at = 0; at < group.size(); at += sizeof(Chars))
        word |= uint64_t{true_bytes((load_unaligned<Chars>(&group[at]) & bit) != 0)} << at;
      escaped_places &= * plane_word++ = word;
    }
    for (; escaped_places != 0; escaped_places &= escaped_places - 1)
      *escapes++ = leaf->escaped(symbols[first + lowest_one(escaped_places)]);
  }
  return leaf;
}

void Leaf::append_to(LeafContents& contents) const {
  const uint64_t before = contents.symbols.size();
  for (const Mark mark : marks()) contents.marks.push_back(mark.moved(before));
  contents.symbols.resize(before + round_up(size(), 64));
  const uint8_t* escapes = escapes_at();
  for (uint64_t group = 0; group < divide_up(size(), 64); ++group) {
    uint16_t* const out = &contents.symbols[before + 64 * group];
    for (unsigned first = 0; first < 64; first += 8) {
      uint64_t codes = 0;
      for (unsigned plane = 0; plane < shape_.width; ++plane)
        codes |= bits_as_bytes(planes()[group * shape_.width + plane] >> first) << plane;
      for (unsigned at = 0; at < 8; ++at) out[first + at] = shape_.letters[codes >> 8 * at & 15];
    }
    for (uint64_t places = places_of(escape(), group, shape_.width); places != 0;
         places &= places - 1)
      out[lowest_one(places)] = unescaped(*escapes++);
  }
  contents.symbols.resize(before + size());
}

uint64_t Leaf::saved_size() const { return sizeof(Shape) + shape_.plane_bytes() + shape_.escapes; }

uint8_t* Leaf::save(uint8_t* out) const {
  out = std::copy_n(reinterpret_cast<const uint8_t*>(&shape_), sizeof(Shape), out);
  out = std::copy_n(reinterpret_cast<const uint8_t*>(planes()), shape_.plane_bytes(), out);
  return std::copy_n(escapes_at(), shape_.escapes, out);
}

Leaf::Shape Leaf::saved_shape(Bytes bytes) {
  require_sound(bytes.size() >= sizeof(Shape));
  const auto shape = load_unaligned<Shape>(bytes.data());
  require_sound(shape.size <= kMostSymbols && shape.escapes <= shape.size && shape.width >= 1 &&
                shape.width <= kWidest &&
                sizeof(Shape) + shape.plane_bytes() + shape.escapes <= bytes.size());
  return shape;
}

uint64_t Leaf::size_of_saved(Bytes bytes) { return saved_shape(bytes).size; }

Leaf::Owned Leaf::load(Bytes& bytes, std::span<const Mark> marks) {
  const Shape shape = saved_shape(bytes);
  Owned leaf = allocate(shape, marks, 0);
  std::memcpy(leaf->planes(), bytes.data() + sizeof(Shape), shape.plane_bytes());
  std::copy_n(bytes.data() + sizeof(Shape) + shape.plane_bytes(), shape.escapes,
              leaf->escapes_at());
  bytes = bytes.subspan(leaf->saved_size());

  std::array<bool, Symbols::kAlphabet> is_letter{};
  for (size_t code = 0; code < shape.letters.size(); ++code) {
    const uint16_t letter = shape.letters[code];
    require_sound(code < leaf->escape()
                      ? letter < is_letter.size() && !std::exchange(is_letter[letter], true)
                      : letter == kNoLetter);
  }
  require_sound((leaf->places_of(0, shape.size / 64, shape.width) | low_bits(shape.size)) ==
                    UINT64_MAX &&
                leaf->rank_of_code(leaf->escape(), shape.size) == shape.escapes &&
                std::none_of(leaf->escapes_at(), leaf->escapes_at() + shape.escapes,
                             [&](uint8_t byte) { return is_letter[leaf->unescaped(byte)]; }));
  return leaf;
}

}  // namespace calzone
