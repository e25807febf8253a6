#include "src/query/spans/duplicates.hpp"

#include <cstring>

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/base/job.hpp"
#include "src/base/memory.hpp"
#include "src/query/words.hpp"

namespace calzone {
namespace {

// The text of the windows that start in a range of positions.
struct Windows {
  Buffer<uint8_t> text;
  std::vector<Range> starts;  // as offsets in `text`, a range for each document

  Windows(const Index& index, Range positions, uint64_t length, unsigned threads) {
    const uint64_t end = std::min(index.length(), positions.end + length - 1);
    text = Buffer<uint8_t>(end - positions.begin);
    index.extract({{Piece{{positions.begin, end}, text.data()}}}, threads);
    for (uint64_t at = positions.begin; at < positions.end;) {
      const Range document = index.document_around(at);
      if (document.end >= at + length)
        starts.push_back({at - positions.begin,
                          std::min(positions.end, document.end - length + 1) - positions.begin});
      at = document.end + 1;
    }
  }
};

class WindowTable {
 public:
  // Memory per position: a byte of text, a state, and four thirds of a slot. The rest is for the
  // list of documents.
  static constexpr uint64_t kBytesEach = 14;

  WindowTable(const Index& index, Range positions, const DuplicateSettings& settings)
      : length_(settings.length),
        own_(index, positions, length_, settings.threads),
        states_(positions.size() + 1),
        parts_(std::clamp<uint64_t>(positions.size() / kMiB, 1, settings.threads)),
        slots_each_(positions.size() / parts_ * 4 / 3 + 4096),
        slots_(parts_ * slots_each_) {
    for (uint64_t power = kBase, rest = length_; rest > 0; rest /= 2, power *= power)
      leaving_ *= rest % 2 == 1 ? power : 1;
    for (const Range starts : own_.starts)
      std::memset(&states_[starts.begin], kAlone, starts.size());
    // Each thread inserts the windows whose hashes belong to its part of the table.
    Job(settings.threads).for_each(parts_, [&](size_t part) { add_own(part); });
  }

  // Marks the windows of this part that also occur in `other`. Thread-safe. `precedes` may be false
  // if it does not matter which occurrence is the first.
  void look_up(const Windows& other, bool precedes) const {
    const State marked = precedes ? kPreceded : kCopied;
    scan(other, kAllParts,
         [&](const uint8_t* window, uint64_t /*offset*/, uint64_t hash, uint64_t source) {
           // The first occurrence must be marked, and `source` may be a later occurrence.
           if (source == kNone || (precedes && state(source) == kLater)) {
             const uint64_t* const slot = find(window, hash, source != kNone);
             const uint64_t first = *slot == 0 ? kNone : offset_in(*slot);
             if (first != kNone) mark(first, marked);
             return source == kNone ? first : source;
           }
           mark(source, marked);
           return source;
         });
  }

  Bytes text() const { return own_.text.span(); }

  // Calls visit(starts, are_first) for the runs of windows that occur more than once, until it
  // returns false.
  template <class Visit>
  bool for_each_run(Visit visit) const {
    const auto is_repeated = [](uint8_t state) { return state > kAlone; };
    for (const uint8_t* next = states_.begin();
         (next = std::find_if(next, static_cast<const uint8_t*>(states_.end()), is_repeated)) !=
         states_.end();) {
      const auto first = static_cast<uint64_t>(next - states_.begin());
      const bool are_first = *next == kCopied;
      while (is_repeated(*next) && (*next == kCopied) == are_first) ++next;
      if (!visit(Range{first, static_cast<uint64_t>(next - states_.begin())}, are_first))
        return false;
    }
    return true;
  }

 private:
  // The first occurrence in this part is alone, copied later, or preceded by a copy in an earlier
  // part.
  enum State : uint8_t { kNoWindow, kAlone, kCopied, kPreceded, kLater };

  static constexpr uint64_t kBase = 0x9E3779B97F4A7C15;
  static constexpr uint64_t kNone = UINT64_MAX;
  static constexpr size_t kAllParts = SIZE_MAX;

  // A slot stores the low half of a hash, and an offset plus one. The high half of the hash selects
  // the slot.
  static uint64_t offset_in(uint64_t slot) { return (slot & UINT32_MAX) - 1; }
  static uint64_t mixed(uint64_t hash) {
    const auto product = static_cast<unsigned __int128>(hash) * 0xD6E8FEB86659FD93;
    return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
  }
  uint64_t part_of(uint64_t hash) const { return (hash & UINT16_MAX) * parts_ >> 16; }
  uint64_t* home_of(uint64_t hash) const {
    return &slots_[part_of(hash) * slots_each_ + ((hash >> 32) * slots_each_ >> 32)];
  }

  uint8_t state(uint64_t offset) const {
    return std::atomic_ref(states_[offset]).load(std::memory_order_relaxed);
  }
  void set_state(uint64_t offset, State to) const {
    std::atomic_ref(states_[offset]).store(to, std::memory_order_relaxed);
  }
  void mark(uint64_t offset, State to) const {
    if (state(offset) < to) set_state(offset, to);
  }

  // Returns the window's slot, or the empty slot where it belongs. If the window `is_known` to be
  // in the table, its bytes are compared only when two slots have its hash.
  uint64_t* find(const uint8_t* window, uint64_t hash, bool is_known) const {
    uint64_t* const first = &slots_[part_of(hash) * slots_each_];
    uint64_t* slot = home_of(hash);
    uint64_t* likely = nullptr;
    for (uint64_t tries = 0; *slot != 0;
         slot = slot + 1 == first + slots_each_ ? first : slot + 1) {
      if (++tries == slots_each_)
        fail(CALZONE_ERROR_LIMIT,
             "too many substrings of this text have the same hash; try another minimum length");
      if (*slot >> 32 != (hash & UINT32_MAX)) continue;
      if (is_known && likely != nullptr) return find(window, hash, false);
      if (!is_known && std::memcmp(window, &own_.text[offset_in(*slot)], length_) == 0) return slot;
      if (is_known) likely = slot;
    }
    return likely != nullptr ? likely : slot;
  }

  // Calls visit(window, offset, hash, source) for the windows in one part of the table. `source` is
  // the offset in `own_` of a window that is known to be equal, or kNone. `visit` returns such an
  // offset too.
  template <class Visit>
  void scan(const Windows& windows, size_t part, Visit visit) const {
    constexpr uint64_t kBlock = 1024;
    constexpr uint64_t kAhead = 24;
    std::array<uint64_t, kBlock + kAhead> hashes{};
    std::array<uint16_t, kBlock + kAhead> chosen{};
    const uint8_t* const text = windows.text.data();
    for (const Range starts : windows.starts) {
      uint64_t rolling = 0;
      for (uint64_t at = 0; at < length_; ++at) rolling = rolling * kBase + text[starts.begin + at];
      uint64_t source = kNone;
      uint64_t last = 0;  // the window that `source` is the same as
      for (uint64_t first = starts.begin; first < starts.end; first += kBlock) {
        if (first / kBlock % 256 == 0) check_cancelled();
        size_t size = 0;
        for (uint64_t at = first; at < std::min(first + kBlock, starts.end); ++at) {
          hashes[size] = mixed(rolling);
          chosen[size] = static_cast<uint16_t>(at - first);
          size += part == kAllParts || part_of(hashes[size]) == part ? 1 : 0;
          // A buffer can be read a byte past its end.
          rolling = rolling * kBase + (text[at + length_] - text[at] * leaving_);
        }
        for (size_t at = 0; at < std::min(size, kAhead); ++at) prefetch(home_of(hashes[at]));
        for (size_t at = 0; at < size; ++at) {
          prefetch(home_of(hashes[at + kAhead]));
          const uint64_t offset = first + chosen[at];
          for (; source != kNone && last < offset; ++last)
            source = state(source + 1) != kNoWindow &&
                             own_.text[source + length_] == text[last + length_]
                         ? source + 1
                         : kNone;
          source = visit(text + offset, offset, hashes[at], source);
          last = offset;
        }
      }
    }
  }

  void add_own(size_t part) const {
    scan(own_, part, [&](const uint8_t* window, uint64_t offset, uint64_t hash, uint64_t source) {
      if (source == kNone) {
        uint64_t* const slot = find(window, hash, false);
        if (*slot == 0) {
          *slot = hash << 32 | (offset + 1);
          return kNone;
        }
        source = offset_in(*slot);
      }
      set_state(offset, kLater);
      mark(source, kCopied);
      return source;
    });
  }

  uint64_t length_;
  uint64_t leaving_ = 1;  // the weight of the byte that leaves a window
  Windows own_;
  Buffer<uint8_t> states_;
  uint64_t parts_;
  uint64_t slots_each_;
  Buffer<uint64_t> slots_;
};

// Merges the ranges of repeated windows, which arrive by their starts.
class DuplicateRanges {
 public:
  DuplicateRanges(const Index& index, const DuplicateSettings& settings,
                  const std::function<bool(Range)>& receive)
      : index_(index), settings_(settings), receive_(receive) {}

  // The text from position `start` on, which need not be extracted again.
  void set_text(uint64_t start, Bytes text) {
    std::tie(start_, text_) = std::pair(start, chars_of(text));
  }

  // These two return false to stop. A later copy may overlap a first copy, which must stay whole.
  bool add(Range positions, bool is_first) {
    if (is_first && settings_.keeps_first) {
      pending_.end = std::max(pending_.begin, std::min(pending_.end, positions.begin));
      kept_until_ = positions.end;
      return flush();
    }
    positions.begin = std::max(positions.begin, kept_until_);
    if (positions.begin > pending_.end && !flush()) return false;
    pending_ = {pending_.empty() ? positions.begin : pending_.begin, positions.end};
    return true;
  }

  bool flush() {
    constexpr uint64_t kEdge = 3;
    Range range = std::exchange(pending_, {});
    if (settings_.keeps_characters && !range.empty()) {
      range.begin += cut_start_of(text_at({range.begin, std::min(range.end, range.begin + kEdge)}));
      range.end -= cut_end_of(text_at({range.end - std::min(range.size(), kEdge), range.end}));
    }
    return range.empty() || receive_(range);
  }

 private:
  std::string text_at(Range positions) const {
    if (positions.begin >= start_ && positions.end <= start_ + text_.size())
      return std::string(text_.substr(positions.begin - start_, positions.size()));
    std::string bytes(positions.size(), '\0');
    index_.extract({{Piece{positions, reinterpret_cast<uint8_t*>(bytes.data())}}}, 1);
    return bytes;
  }

  const Index& index_;
  const DuplicateSettings& settings_;
  const std::function<bool(Range)>& receive_;
  uint64_t start_ = 0;
  std::string_view text_;
  Range pending_;
  uint64_t kept_until_ = 0;
};

}  // namespace

void find_duplicates(const Index& index, const DuplicateSettings& settings,
                     const std::function<bool(Range positions)>& receive) {
  constexpr uint64_t kLargestPart = 2048 * kMiB;
  index.require_text("find duplicates");
  index.check(UINT64_MAX);
  if (settings.length > index.length()) return;
  // An eighth of the memory is for the text that is being looked up.
  const uint64_t for_each_thread = settings.memory / 8 / settings.threads;
  if (for_each_thread < 2 * settings.length || for_each_thread < 64) {
    fail(CALZONE_ERROR_MEMORY, "finding duplicates of this length on ", settings.threads,
         " threads needs a memory budget of at least ",
         std::max<uint64_t>(64, 2 * settings.length) * 8 * settings.threads, " bytes");
  }
  const uint64_t piece =
      std::min(for_each_thread - settings.length, std::max(kMiB, 4 * settings.length));
  const uint64_t most = std::min(
      kLargestPart, (settings.memory - (piece + settings.length) * (settings.threads + 1)) /
                        WindowTable::kBytesEach);
  const uint64_t size = divide_up(index.length(), divide_up(index.length(), most));
  DuplicateRanges ranges(index, settings, receive);
  for (Range part; !(part = {part.end, std::min(part.end + size, index.length())}).empty();) {
    const WindowTable table(index, part, settings);
    for (const Range others : {Range{0, part.begin}, Range{part.end, index.length()}}) {
      const auto look_up = [&](size_t task) {
        table.look_up(
            {index,
             overlap(others, {others.begin + task * piece, others.begin + (task + 1) * piece}),
             settings.length, 1},
            settings.keeps_first && others.end == part.begin);
      };
      Job(settings.threads).for_each(divide_up(others.size(), piece), look_up);
    }
    const auto add = [&](Range starts, bool are_first) {
      return ranges.add({part.begin + starts.begin, part.begin + starts.end + settings.length - 1},
                        are_first);
    };
    ranges.set_text(part.begin, table.text());
    if (!table.for_each_run(add)) return;
    ranges.set_text(0, {});
  }
  ranges.flush();
}

}  // namespace calzone
