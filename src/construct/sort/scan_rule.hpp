// What a scan over the rows of a text of bytes does with an entry.
//
// An entry is a position, or a finished row's byte plus the number of rows, or a code of
// SubstringCopies. If the entries have a bit to spare, it flags the suffixes that follow an S
// suffix. Each scan then reads the text only for the rows that it induces from.
#pragma once

#include "src/construct/sort/entries.hpp"
#include "src/construct/sort/substring_copies.hpp"

namespace calzone {

// The codes take the highest values that have no flag.
template <class Entry, bool kHasSpareBit>
constexpr uint64_t kFirstCode = (kHasSpareBit ? 1 : 2) * kTopBit<Entry> -
                                (uint64_t{1} << SubstringCopies::kCodeBits);

// It is a value, so that the loops keep it in registers. No function branches on an entry.
template <class Entry, bool kHasSpareBit, bool kGoesUp>
struct ScanRule {
  using Number = NativeEntry<Entry>;
  static constexpr bool kUp = kGoesUp;
  static constexpr Number kFlag = kHasSpareBit ? kTopBit<Entry> : 0;

  const uint8_t* text;
  const uint8_t* copies;
  Number rows;
  Number unkept;  // the bits that no kept position has
  // A scan up induces into the buckets from this one on, and a scan down into those before it.
  Number bound;

  // A place is a position or a code.
  static Number place_in(Number entry) { return kUp ? entry : entry - kFlag; }

  bool is_active(Number entry) const {
    if (kHasSpareBit) return place_in(entry) - 1 < kFlag - 1;
    return (entry != 0) & (entry - rows > UINT8_MAX);
  }
  bool induces(Number byte) const { return kHasSpareBit || kUp == (byte >= bound); }

  uintptr_t address(Number place) const {
    const bool is_code = place >= rows;
    return reinterpret_cast<uintptr_t>(is_code ? copies : text) +
           (is_code ? place & static_cast<Number>(low_bits(SubstringCopies::kOffsetBits)) : place);
  }

  // What a row has after it was read. `byte` is the one before its suffix.
  Number left(Number place, Number byte) const {
    return pick(induces(byte), finished(place, byte), place);
  }

  // The entry for the suffix at `place`, which starts with `byte` and follows `before`.
  Number entry_for(Number place, Number byte, Number before) const {
    const Number carried = place >> SubstringCopies::kOffsetBits & UINT8_MAX;
    const Number entry = kUp ? place | pick<Number>(before < byte, kFlag, 0)
                             : pick(before <= byte, place | kFlag,
                                    finished(place, pick(place >= rows, carried, before)));
    return pick<Number>(place == 0, 0, entry);
  }

 private:
  Number finished(Number place, Number byte) const {
    return pick(((place & unkept) == 0) & (place < rows), place, rows + byte);
  }
};

}  // namespace calzone
