#include "src/succinct/dynamic/saved_leaves.hpp"

#include "src/base/error.hpp"

namespace calzone {
namespace {

// Moves one leaf of the old layout from the front of `bytes` to the end of `symbols`.
void decode_old_leaf(Bytes& bytes, std::vector<uint16_t>& symbols) {
  struct Head {
    uint16_t size;
    uint16_t escapes;
    uint16_t width;
    decltype(Tier::letters) letters;
  };
  const auto take = [&](uint64_t size) {
    require_sound_leaf(size <= bytes.size());
    return std::exchange(bytes, bytes.subspan(size)).first(size);
  };
  const auto head = load_unaligned<Head>(take(sizeof(Head)).data());
  const Tier tier = {head.size, head.width, head.letters};
  require_sound_leaf(tier.size < 4096 && tier.width >= 1 && tier.width <= Tier::kWidest &&
                     *std::max_element(tier.letters.begin(), tier.letters.begin() + tier.escape()) <
                         Symbols::kAlphabet);
  std::vector<uint64_t> words(tier.bytes() / 8);
  std::ranges::copy(take(divide_up(tier.size, 64) * tier.width * 8),
                    reinterpret_cast<uint8_t*>(words.data()));
  const Planes planes(tier, words.data());
  require_sound_leaf(planes.has_clean_end() &&
                     planes.count(tier.escape(), tier.size, false) == head.escapes);
  std::vector<uint16_t> escaped;
  for (const uint8_t byte : take(head.escapes))
    escaped.push_back(static_cast<uint16_t>(byte + (byte >= tier.letters[0] ? 1 : 0)));
  const size_t before = symbols.size();
  symbols.resize(before + round_up(tier.size, 64));
  planes.decode(escaped.data(), symbols.data() + before);
  symbols.resize(before + tier.size);
}

}  // namespace

void require_sound_leaf(bool sound) {
  if (!sound) fail(CALZONE_ERROR_DAMAGED, "a leaf of its dynamic sequence is invalid");
}

LeafSection::LeafSection(std::span<Leaf* const> leaves) {
  uint64_t size = 0;
  for (const Leaf* leaf : leaves) size += leaf->saved_size();
  Buffer<uint8_t> saved(size);
  uint8_t* out = saved.data();
  for (const Leaf* leaf : leaves) out = leaf->save(out);
  bytes_ = Array<uint8_t>(std::move(saved));
}

std::vector<Leaf::Owned> LeafSection::load(const NextMarks& next_marks) const {
  if (is_old_) return recode(next_marks);
  std::vector<Leaf::Owned> leaves;
  for (Bytes left = bytes_.all(); !left.empty() || leaves.empty();)
    leaves.push_back(Leaf::load(left, next_marks(Leaf::size_of_saved(left))));
  return leaves;
}

std::vector<Leaf::Owned> LeafSection::recode(const NextMarks& next_marks) const {
  std::vector<Leaf::Owned> leaves;
  LeafContents waiting;
  Bytes left = bytes_.all();
  require_sound_leaf(!left.empty());
  while (!left.empty() || !waiting.symbols.empty()) {
    while (!left.empty() && waiting.symbols.size() < Leaf::kFill)
      decode_old_leaf(left, waiting.symbols);
    const uint64_t size = std::min<uint64_t>(waiting.symbols.size(), Leaf::kFill);
    const std::span<const Mark> marks = next_marks(size);
    waiting.marks.assign(marks.begin(), marks.end());
    leaves.push_back(Leaf::make(waiting, {0, size}));
    waiting.symbols.erase(waiting.symbols.begin(),
                          waiting.symbols.begin() + static_cast<ptrdiff_t>(size));
  }
  return leaves;
}

}  // namespace calzone
