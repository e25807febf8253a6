#include "src/construct/sort/substring_table.hpp"

#include "src/base/pages.hpp"
#include "src/base/sort.hpp"

namespace calzone {
namespace {

constexpr uint64_t kTextPerSubstring = 32;
constexpr uint64_t kMostProbes = 200;
constexpr uint64_t kMultiplier = 0x9E3779B97F4A7C15;

// In a long key, this size means "at least this size". The size 0 marks the text's last substring,
// which equals no other.
constexpr uint64_t kMostSize = UINT16_MAX;

uint64_t long_key(uint64_t position, uint64_t size) {
  return position << 24 | std::min(size, kMostSize) << 8 | UINT8_MAX;
}
bool is_long(uint64_t key) { return (key & UINT8_MAX) == UINT8_MAX; }
uint64_t size_in(uint64_t key) { return key >> 8 & kMostSize; }
uint64_t position_in(uint64_t key) { return key >> 24; }
bool is_last(uint64_t key) { return is_long(key) && size_in(key) == 0; }

uint64_t mix(uint64_t value) {
  const __uint128_t product = static_cast<__uint128_t>(value) * kMultiplier;
  return (static_cast<uint64_t>(product >> 64) ^ static_cast<uint64_t>(product)) * kMultiplier;
}

// For substrings of more than 8 bytes.
uint64_t hash_long(const uint8_t* bytes, uint64_t size) {
  uint64_t hash = size;
  for (uint64_t at = 0; at + 8 < size; at += 8)
    hash = mix(hash ^ load_unaligned<uint64_t>(bytes + at));
  return mix(hash ^ load_unaligned<uint64_t>(bytes + size - 8));
}

}  // namespace

// A substring as `sort_by` compares it.
class SubstringTable::Order {
 public:
  Order(const SubstringTable& table, const Distinct& distinct)
      : table_(&table), distinct_(&distinct) {}

  bool operator==(const Order& other) const { return distinct_->key == other.distinct_->key; }
  bool operator<(const Order& other) const {
    if (distinct_->start != other.distinct_->start)
      return distinct_->start < other.distinct_->start;
    return table_->is_before(*distinct_, *other.distinct_);
  }
  bool operator>(const Order& other) const { return other < *this; }
  bool operator<=(const Order& other) const { return !(other < *this); }
  bool operator>=(const Order& other) const { return !(*this < other); }

 private:
  const SubstringTable* table_;
  const Distinct* distinct_;
};

SubstringTable::SubstringTable(Bytes text, const Marks& lms, Sorting& sorting)
    : text_(text),
      lms_(lms),
      sorting_(sorting),
      slots_(2 * (text.size() / kTextPerSubstring + 1)),
      distinct_(slots_.size() / 2) {
  touch_pages(slots_.data(), slots_.span().size_bytes(), sorting.job());
  const uint64_t most = std::min(sorting.grain(), text.size()) / 2 + 2;
  for (unsigned member = 0; member < sorting.team().size(); ++member) {
    buffers_.push_back({Buffer<uint64_t>(most), Buffer<uint64_t>(most), Buffer<uint64_t>(most),
                        Buffer<uint32_t>(most), Buffer<Distinct>(most)});
  }
}

inline uint64_t SubstringTable::first_bytes(uint64_t position) const {
  if (position + 8 <= text_.size()) return load_unaligned<uint64_t>(&text_[position]);
  uint64_t bytes = 0;
  std::memcpy(&bytes, &text_[position], text_.size() - position);
  return bytes;
}

Bytes SubstringTable::spelled(const uint64_t& key) const {
  if (!is_long(key)) return {reinterpret_cast<const uint8_t*>(&key), divide_up(bits_for(~key), 8)};
  const Bytes rest = text_.subspan(position_in(key));
  if (is_last(key)) return rest;
  return rest.first(size_in(key) < kMostSize ? size_in(key)
                                             : lms_.after(position_in(key)) + 1 - position_in(key));
}

bool SubstringTable::is_same_long(uint64_t key, uint64_t other) const {
  const uint64_t size = size_in(key);
  if (!is_long(other) || size != size_in(other)) return false;
  if (size > 16) return std::ranges::equal(spelled(key), spelled(other));
  const auto differs_at = [&](uint64_t at) {
    return load_unaligned<uint64_t>(&text_[position_in(key) + at]) ^
           load_unaligned<uint64_t>(&text_[position_in(other) + at]);
  };
  return (differs_at(0) | differs_at(size - 8)) == 0;
}

// Gives up after a bounded search, so that no text makes the table slow.
uint64_t SubstringTable::find_or_add(uint64_t key, uint64_t slot, Distinct*& added) {
  for (uint64_t probe = 0; probe < kMostProbes; ++probe) {
    const std::atomic_ref cell(slots_[slot]);
    uint64_t found = cell.load(std::memory_order_relaxed);
    if (found == 0 && cell.compare_exchange_strong(found, key, std::memory_order_relaxed)) {
      *added++ = {__builtin_bswap64(is_long(key) ? first_bytes(position_in(key)) : key), key, slot};
      return slot;
    }
    if (found == key || (is_long(key) && is_same_long(key, found))) return slot;
    slot = slot + 1 == slots_.size() ? 0 : slot + 1;
  }
  size_ += distinct_.size() + 1;
  return 0;
}

bool SubstringTable::suits_sample() {
  constexpr uint64_t kSampledChunks = 64;
  const uint64_t grain = sorting_.grain();
  const uint64_t stride = text_.size() / grain / kSampledChunks * grain;
  if (stride < 2 * grain) return true;
  uint64_t substrings = 0;
  for (uint64_t chunk = 0; chunk < kSampledChunks && !has_overflowed(); ++chunk)
    substrings += add({chunk * stride, chunk * stride + grain}, 0).size();
  return size_ <= substrings / 4;
}

std::span<const uint64_t> SubstringTable::add(Range chunk, unsigned member) {
  return with_cpu(sorting_.job().cpu(), [&] { return add(chunk, buffers_[member]); });
}

std::span<const uint64_t> SubstringTable::add(Range chunk, const ThreadBuffers& buffers) {
  uint64_t* const positions = buffers.positions.data();
  uint64_t* const keys = buffers.keys.data();
  uint64_t* const slots = buffers.slots.data();
  size_t count = 0;
  lms_.for_each_listed(chunk, [&](uint64_t position) { positions[count++] = position; });
  if (count == 0) return {};
  positions[count] = lms_.after(positions[count - 1]);

  const uint64_t table_size = slots_.size();
  const bool has_last = positions[count] == text_.size();
  // The long substrings are listed, and taken afterwards, so that neither loop branches on a size.
  uint32_t* const longer = buffers.longer.data();
  size_t listed = 0;
  const uint8_t* const text = text_.data();
  for (size_t at = 0, end = count - (has_last ? 1 : 0), length = text_.size(); at < end; ++at) {
    const uint64_t position = positions[at];
    const uint64_t gap = positions[at + 1] - position;
    const uint64_t start =
        position + 8 <= length ? load_unaligned<uint64_t>(text + position) : first_bytes(position);
    const uint64_t key = start | ~uint64_t{UINT8_MAX} << 8 * (gap % 8);
    keys[at] = key;
    slots[at] = scaled(mix(key), table_size);
    longer[listed] = static_cast<uint32_t>(at);
    listed += gap >= 8 ? 1 : 0;
  }
  for (const uint32_t at : std::span(longer, listed)) {
    const uint64_t size = positions[at + 1] - positions[at] + 1;
    keys[at] = long_key(positions[at], size);
    slots[at] = scaled(hash_long(text + positions[at], size), table_size);
  }
  if (has_last) {
    keys[count - 1] = long_key(positions[count - 1], 0);
    slots[count - 1] = 0;
  }

  Distinct* added = buffers.added.data();
  uint64_t* const table = slots_.data();
  const auto slot_of = [&](size_t at) {
    return std::atomic_ref(table[slots[at]]).load(std::memory_order_relaxed);
  };
  listed = 0;
  for_each_ahead(
      count, [&](size_t at) { prefetch(table + slots[at]); },
      [&](size_t at) {
        longer[listed] = static_cast<uint32_t>(at);
        listed += slot_of(at) != keys[at] ? 1 : 0;
      });
  for_each_ahead(
      listed,
      [&](size_t at) {
        const uint64_t found = slot_of(longer[at]);
        prefetch(text + pick<uint64_t>(is_long(found), position_in(found), 0));
      },
      [&](size_t at) {
        slots[longer[at]] = find_or_add(keys[longer[at]], slots[longer[at]], added);
      });
  const uint64_t more = added - buffers.added.data();
  const uint64_t first = size_.fetch_add(more);
  if (first + more <= distinct_.size())
    std::copy(buffers.added.data(), added, distinct_.data() + first);
  return {slots, count};
}

// If one substring is a prefix of another, the shorter is greater: its last suffix is S, where the
// other's is L. The end of the text is smaller than any byte.
bool SubstringTable::is_before(const Distinct& one, const Distinct& other) const {
  const Bytes first = spelled(one.key);
  const Bytes second = spelled(other.key);
  const int order = std::memcmp(first.data(), second.data(), std::min(first.size(), second.size()));
  if (order != 0 || one.key == other.key) return order < 0;
  if (is_last(one.key) || is_last(other.key)) return is_last(one.key);
  return first.size() > second.size();
}

uint64_t SubstringTable::sort() {
  const auto all = distinct_.span().first(size_);
  sort_by(
      all, [this](const Distinct& one) { return Order(*this, one); }, kSortingStage,
      sorting_.job().quiet());
  sorting_.for_chunks(all.size(), [&](Range chunk, unsigned /*member*/) {
    for (uint64_t name = chunk.begin; name < chunk.end; ++name) slots_[all[name].slot] = name;
  });
  return all.size();
}

}  // namespace calzone
