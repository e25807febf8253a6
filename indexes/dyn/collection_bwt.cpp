#include "indexes/dyn/collection_bwt.hpp"

#include "src/base/error.hpp"
#include "src/construct/sorted_rows.hpp"

namespace calzone {
namespace {

constexpr uint64_t kNoWalk = UINT64_MAX;

Probe probe_for(uint64_t row, uint8_t byte) {
  return {row, static_cast<uint16_t>(symbol_of(byte))};
}

}  // namespace

CollectionBwt::CollectionBwt(std::vector<Leaf::Owned> leaves, Catalogue& catalogue)
    : catalogue_(catalogue), sequence_(std::move(leaves), catalogue.sample_homes()) {
  note_change();
}

void CollectionBwt::note_change() noexcept {
  sequence_.tidy();
  for (size_t symbol = 1; symbol < starts_.size(); ++symbol)
    starts_[symbol] = starts_[symbol - 1] + sequence_.total(symbol - 1);
}

Range CollectionBwt::extend(Range rows, uint8_t byte) const {
  std::array ends = {probe_for(rows.begin, byte), probe_for(rows.end, byte)};
  sequence_.rank(ends);
  return {row_after(ends[0]), row_after(ends[1])};
}

// The probes go down the tree together, through the same nodes.
void CollectionBwt::extend_all(Range rows, Extensions& out) const {
  out.clear();
  std::array<Probe, 2 * Symbols::kAlphabet> probes;
  size_t size = 0;
  if (rows.size() <= Sequence::kLanes) {
    for (; size < rows.size(); ++size) probes[size].place = rows.begin + size;
    sequence_.read(std::span(probes).first(size));
    for (const Probe& probe : std::span(probes).first(size)) {
      if (probe.symbol != 0)
        out.add_next(byte_of(probe.symbol), {row_after(probe), row_after(probe) + 1});
    }
    return;
  }
  for (size_t symbol = 1; symbol < starts_.size(); ++symbol) {
    if (sequence_.total(symbol) == 0) continue;
    probes[size++] = probe_for(rows.begin, byte_of(symbol));
    probes[size++] = probe_for(rows.end, byte_of(symbol));
  }
  sequence_.rank(std::span(probes).first(size));
  for (size_t at = 0; at < size; at += 2)
    out.add(byte_of(probes[at].symbol), {row_after(probes[at]), row_after(probes[at + 1])});
}

Range CollectionBwt::find(Bytes pattern) const {
  const uint64_t last = symbol_of(pattern.back());
  Range rows = {starts_[last], starts_[last] + sequence_.total(last)};
  for (size_t left = pattern.size() - 1; left > 0 && !rows.empty();)
    rows = extend(rows, pattern[--left]);
  return rows;
}

void CollectionBwt::find_batch(const Batch& batch, std::span<uint64_t> counts, Range* rows) const {
  struct Search {
    size_t number;
    size_t left;
    Range rows;
  };
  std::array<Search, Sequence::kLanes> searches;
  std::array<Probe, 2 * Sequence::kLanes> ends;
  for (size_t next = 0, active = 0; next < batch.size() || active > 0;) {
    for (; active < Sequence::kLanes && next < batch.size(); ++next)
      searches[active++] = {next, batch[next].size(), {0, sequence_.size()}};
    for (size_t at = 0; at < active; ++at) {
      const uint8_t byte = batch[searches[at].number][--searches[at].left];
      ends[2 * at] = probe_for(searches[at].rows.begin, byte);
      ends[2 * at + 1] = probe_for(searches[at].rows.end, byte);
    }
    sequence_.rank(std::span(ends).first(2 * active));
    for (size_t at = active; at-- > 0;) {
      Search& search = searches[at];
      search.rows = {row_after(ends[2 * at]), row_after(ends[2 * at + 1])};
      if (search.left > 0 && !search.rows.empty()) continue;
      counts[search.number] = search.rows.size();
      if (rows != nullptr) rows[search.number] = search.rows;
      search = searches[--active];
    }
  }
}

template <class Lane, class Start, class Visit>
void CollectionBwt::walk(Start start, Visit visit) const {
  std::array<Lane, Sequence::kLanes> lanes{};
  std::array<Probe, Sequence::kLanes> probes{};
  for (size_t active = 0;;) {
    while (active < Sequence::kLanes && (probes[active].place = start(lanes[active])) != kNoWalk)
      ++active;
    if (active == 0) return;
    sequence_.read(std::span(probes).first(active));
    for (size_t at = active; at-- > 0;) {
      if (visit(lanes[at], probes[at])) {
        if (probes[at].symbol == 0) fail_damaged();
        probes[at].place = row_after(probes[at]);
      } else {
        lanes[at] = lanes[--active];
        probes[at] = probes[active];
      }
    }
  }
}

void CollectionBwt::to_positions(std::span<uint64_t> positions) const {
  struct Lane {
    uint64_t index;
    uint64_t steps;
  };
  uint64_t next = 0;
  const auto start = [&](Lane& lane) {
    lane = {next, 0};
    return next < positions.size() ? positions[next++] : kNoWalk;
  };
  walk<Lane>(start, [&](Lane& lane, const Probe& probe) {
    if (probe.mark == Mark::kNone) {
      if (++lane.steps > std::min(catalogue_.step(), sequence_.size())) fail_damaged();
      return true;
    }
    const uint64_t document = catalogue_.document_of(probe.mark);
    positions[lane.index] = catalogue_.positions(document).begin +
                            catalogue_.offset_of(document, probe.mark) + lane.steps;
    return false;
  });
}

void CollectionBwt::extract(std::span<const Piece> pieces) const {
  struct Lane {
    uint64_t steps;
    uint64_t wanted;  // the last steps, whose bytes go to `out`
    uint8_t* out;
  };
  Piece rest{};
  const auto start = [&](Lane& lane) {
    while (!rest.positions.empty() || !pieces.empty()) {
      if (rest.positions.empty()) {
        rest = std::exchange(pieces, pieces.subspan(1)).front();
        continue;
      }
      const uint64_t document = catalogue_.document_at(rest.positions.begin);
      const Range own = catalogue_.positions(document);
      if (rest.positions.begin == own.end) {
        // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a piece with positions has a buffer
        *rest.out++ = 0;
        ++rest.positions.begin;
        continue;
      }
      const uint64_t offset = rest.positions.begin - own.begin;
      const uint64_t sample = catalogue_.sample_from(document, offset + 1);
      const uint64_t steps = catalogue_.offset_of(document, sample) - offset;
      lane = {steps, std::min(steps, rest.positions.size()), rest.out};
      rest.positions.begin += lane.wanted;
      rest.out += lane.wanted;
      return sequence_.place_of(sample);
    }
    return kNoWalk;
  };
  walk<Lane>(start, [](Lane& lane, const Probe& probe) {
    if (--lane.steps < lane.wanted) lane.out[lane.steps] = byte_of(probe.symbol);
    return lane.steps > 0;
  });
}

// Returns, for each offset, how many existing rows sort before the suffix at that offset. Each
// value follows from the next by one backward search step. To overlap those steps, the document is
// cut into stretches that all start from a guessed row. Each stretch is then recomputed from its
// true start until it agrees with the earlier result, which usually happens within a few steps.
std::vector<uint64_t> CollectionBwt::rows_before_suffixes(Bytes bytes) const {
  std::vector<uint64_t> before(bytes.size() + 1);
  before.back() = sequence_.total(0);
  const uint64_t stretch = std::max<uint64_t>(divide_up(bytes.size(), Sequence::kLanes), 64);
  std::array<Probe, Sequence::kLanes> probes{};
  for (uint64_t done = 0; done < stretch; ++done) {
    size_t lanes = 0;
    for (uint64_t back = done; back < bytes.size(); back += stretch)
      probes[lanes++] = probe_for(before[bytes.size() - back], bytes[bytes.size() - back - 1]);
    sequence_.rank(std::span(probes).first(lanes));
    for (size_t lane = 0; lane < lanes; ++lane)
      before[bytes.size() - lane * stretch - done - 1] = row_after(probes[lane]);
  }
  for (uint64_t back = stretch; back < bytes.size(); back = (back / stretch + 1) * stretch) {
    for (; back < bytes.size(); ++back) {
      const uint64_t offset = bytes.size() - back - 1;
      probes[0] = probe_for(before[offset + 1], bytes[offset]);
      sequence_.rank(std::span(probes).first(1));
      if (std::exchange(before[offset], row_after(probes[0])) == row_after(probes[0])) break;
    }
  }
  return before;
}

// The suffixes are inserted in ascending row order, so each is inserted at its final row.
void CollectionBwt::insert_last(Bytes bytes) {
  const uint64_t document = catalogue_.size() - 1;
  const std::vector<uint64_t> before = rows_before_suffixes(bytes);
  SuffixArray(bytes, Job(1)).visit([&](auto offsets) {
    const auto symbol_at = [&](uint64_t offset) {
      return static_cast<uint16_t>(offset == 0 ? 0 : symbol_of(bytes[offset - 1]));
    };
    uint64_t done = 0;
    try {
      for (std::array<Probe, Sequence::kLanes> probes{}; done < offsets.size();) {
        const auto some = offsets.subspan(done, std::min(Sequence::kLanes, offsets.size() - done));
        for (size_t at = 0; at < some.size(); ++at)
          probes[at] = {before[some[at]] + done, symbol_at(some[at])};
        sequence_.prefetch_for_update(std::span(probes).first(some.size()));
        for (const uint64_t offset : some) {
          const bool is_sampled = offset % catalogue_.step() == 0 || offset == bytes.size();
          sequence_.insert(before[offset] + done, symbol_at(offset),
                           is_sampled ? catalogue_.sample_from(document, offset) : Mark::kNone);
          ++done;
        }
      }
    } catch (...) {
      while (done-- > 0) sequence_.erase(before[offsets[done]] + done);
      throw;
    }
  });
  note_change();
}

// All rows are found, and their marks checked, before any row is erased.
void CollectionBwt::erase(uint64_t document) {
  struct Lane {
    uint64_t offset;
    uint64_t sample;  // that the walk began at
  };
  const uint64_t length = catalogue_.record(document)->length();
  std::vector<Row> rows;
  rows.reserve(length + 1);
  uint64_t next = catalogue_.sample_from(document, 0);
  const auto start = [&](Lane& lane) {
    if (next > catalogue_.sample_from(document, length)) return kNoWalk;
    lane = {catalogue_.offset_of(document, next), next};
    return sequence_.place_of(next++);
  };
  walk<Lane>(start, [&](Lane& lane, const Probe& probe) {
    const bool is_first = lane.offset == catalogue_.offset_of(document, lane.sample);
    if (probe.mark != (is_first ? lane.sample : Mark::kNone) ||
        (probe.symbol == 0) != (lane.offset == 0))
      fail_damaged();
    rows.emplace_back(probe.place, probe.symbol);
    return lane.offset > 0 && --lane.offset % catalogue_.step() != 0;
  });

  std::ranges::sort(rows, std::greater(), &Row::position);
  std::array<Probe, Sequence::kLanes> probes{};
  for (size_t done = 0; done < rows.size(); done += Sequence::kLanes) {
    const auto some = std::span(rows).subspan(done, std::min(Sequence::kLanes, rows.size() - done));
    for (size_t at = 0; at < some.size(); ++at)
      probes[at] = {some[at].position(), some[at].symbol()};
    sequence_.prefetch_for_update(std::span(probes).first(some.size()));
    for (const Row row : some) sequence_.erase(row.position());
  }
  note_change();
}

}  // namespace calzone
