#include "indexes/lcsa/disk_pairing.hpp"

#include "indexes/lcsa/rule_forest.hpp"

namespace calzone {
namespace {

template <class Symbol>
void put_symbol(Spool& spool, Symbol value) {
  spool.word(static_cast<uint32_t>(value));
  if constexpr (sizeof value > 4) spool.number(value >> 32);
}

template <class Symbol>
Symbol take_symbol(ExtentReader& reader) {
  const Symbol low = reader.word();
  if constexpr (sizeof low > 4) return low | reader.number() << 32;
  return low;
}

// Sets taken[i] for pairs of which no two are neighbours, as if the best were chosen first.
template <class IsBetter>
void choose_pairs(std::vector<uint8_t>& taken, IsBetter is_better) {
  for (size_t at = 1; at < taken.size(); ++at) {
    if (taken[at - 1] != 0 && !is_better(at, at - 1)) taken[at] = 0;
  }
  for (size_t at = taken.size() - 1; at-- > 0;) {
    if (taken[at + 1] != 0) taken[at] = 0;
  }
}

}  // namespace

// Writes the cells, a piece at a time, and the questions of the open ones.
template <class Symbol>
class DiskPairing<Symbol>::Asker {
 public:
  Asker(const DiskPairing& pairing, const std::string& folder) : pairing_(pairing), cells_(folder) {
    while (chunks_.size() * pairing.chunk_size_ < pairing.rows_) chunks_.emplace_back(folder);
  }

  void add(std::span<const Cell> piece) {
    for (size_t at = 0; at < piece.size(); ++at) {
      const Cell& cell = piece[at];
      row_ += cell.length;
      const bool is_open = cell.is_open && at + 1 < piece.size() &&
                           pairing_.settings_.may_join_at(row_) &&
                           cell.length + piece[at + 1].length <= int{RuleForest::kMostValues};
      put_symbol(cells_, cell.position);
      put_symbol(cells_, cell.symbol);
      cells_.byte(static_cast<uint8_t>(cell.length | (is_open ? 0x80 : 0)));
      if (!is_open) continue;
      Spool& chunk = chunks_[cell.position / pairing_.chunk_size_];
      put_symbol(chunk, static_cast<Symbol>(cell.position % pairing_.chunk_size_));
      put_symbol(chunk, cell.symbol);
      put_symbol(chunk, piece[at + 1].symbol);
      ++count_;
    }
  }

  Questions finish() {
    Questions questions = {cells_.cut(), {}, count_};
    for (Spool& chunk : chunks_) questions.by_chunk.push_back(chunk.cut());
    return questions;
  }

 private:
  const DiskPairing& pairing_;
  Spool cells_;
  std::vector<Spool> chunks_;
  uint64_t row_ = 0;
  uint64_t count_ = 0;
};

template <class Symbol>
DiskPairing<Symbol>::DiskPairing(const SortedRows& rows, const PairingSettings& settings,
                                 uint64_t memory, const Job& job, const SortedRows::Visit& see)
    : settings_(settings),
      rows_(rows.size),
      memory_(memory),
      chunk_size_(std::min(chunk_size(memory), rows_)) {
  grammar_.value_bits = bits_for(rows_ - 1);
  Asker asker(*this, job.workspace().folder);
  std::vector<Cell> piece;
  piece.reserve(std::min(kPieceRows, rows_));
  rows.scan("taking differences", job, [&](uint64_t first_row, std::span<const Row> batch) {
    see(first_row, batch);
    for (const Row row : batch) {
      if (!piece.empty())
        piece.back().symbol = static_cast<Symbol>((row.position() - piece.back().position) &
                                                  low_bits(grammar_.value_bits));
      if (piece.size() == kPieceRows) {
        asker.add(piece);
        piece.clear();
      }
      piece.push_back({static_cast<Symbol>(row.position()), 0, 1, true});
    }
  });
  asker.add(piece);
  questions_ = asker.finish();
}

template <class Symbol>
void DiskPairing<Symbol>::read_piece(ExtentReader& reader, std::vector<Cell>& cells) {
  cells.clear();
  for (uint64_t rows = 0; rows < kPieceRows && !reader.at_end(); rows += cells.back().length) {
    const auto position = take_symbol<Symbol>(reader);
    const auto symbol = take_symbol<Symbol>(reader);
    const uint8_t rest = reader.byte();
    cells.push_back({position, symbol, static_cast<uint8_t>(rest & 0x7F), rest >= 0x80});
  }
}

// Until it is answered, a slot holds one more than its left symbol, and its right symbol.
template <class Symbol>
template <class Visit>
void DiskPairing<Symbol>::for_each_chain(const Extent& questions, std::span<Chain> slots,
                                         Visit visit) const {
  if (questions.size == 0) return;
  std::ranges::fill(slots, Chain{});
  for (ExtentReader reader(questions, kReadBuffer); !reader.at_end();) {
    Chain& slot = slots[take_symbol<Symbol>(reader)];
    slot.number = take_symbol<Symbol>(reader) + 1;
    slot.length = take_symbol<Symbol>(reader);
  }
  for (size_t first = 0, end = 0; first < slots.size(); first = end) {
    const Chain pair = slots[end++];
    if (pair.number == 0) continue;
    while (end < std::min(slots.size(), first + kLongestChain) &&
           slots[end].number == pair.number && slots[end].length == pair.length)
      ++end;
    visit(slots.subspan(first, end - first));
  }
}

// The least length, from 2 up, that at most `most_chains` chains have.
template <class Symbol>
uint64_t DiskPairing<Symbol>::least_length(std::span<Chain> slots, uint64_t most_chains,
                                           const Job& job) const {
  if (questions_.count / 2 <= most_chains) return 2;
  std::array<uint64_t, 1024> chains{};
  for (size_t chunk = 0; chunk < questions_.by_chunk.size(); ++chunk) {
    job.report("measuring chains", chunk, questions_.by_chunk.size());
    for_each_chain(questions_.by_chunk[chunk], slots, [&](std::span<Chain> chain) {
      ++chains[std::min(chain.size(), chains.size() - 1)];
    });
  }
  uint64_t least = chains.size() - 1;
  for (uint64_t taken = chains.back(); least > 2 && (taken += chains[least - 1]) <= most_chains;)
    --least;
  return least;
}

template <class Symbol>
std::vector<Extent> DiskPairing<Symbol>::answer(uint64_t& chains, const Job& job) const {
  const Buffer<Chain> slots(chunk_size_);
  const uint64_t most_chains = most_rules_ - grammar_.rules;
  const uint64_t least = least_length(slots.span(), most_chains, job);
  Spool spool(job.workspace().folder);
  std::vector<Extent> answers;
  for (const Extent& questions : questions_.by_chunk) {
    job.report("finding chains", answers.size(), questions_.by_chunk.size());
    for_each_chain(questions, slots.span(), [&](std::span<Chain> chain) {
      const bool is_kept = chain.size() >= least && chains < most_chains;
      std::ranges::fill(
          chain, is_kept ? Chain{static_cast<Symbol>(chains++), static_cast<Symbol>(chain.size())}
                         : Chain{});
    });
    ExtentReader reader(questions, kReadBuffer);
    while (!reader.at_end()) {
      std::array<Symbol, 256> offsets;
      size_t size = 0;
      for (; size < offsets.size() && !reader.at_end(); ++size) {
        prefetch(&slots[offsets[size] = take_symbol<Symbol>(reader)]);
        take_symbol<Symbol>(reader);
        take_symbol<Symbol>(reader);
      }
      for (const Symbol offset : std::span(offsets).first(size)) {
        spool.number(slots[offset].length);
        if (slots[offset].length > 0) put_symbol(spool, slots[offset].number);
      }
    }
    answers.push_back(spool.cut());
  }
  return answers;
}

// With `may_wait`, a pair beside one of a far longer chain is left for a later round, since joining
// it would break that chain.
template <class Symbol>
void DiskPairing<Symbol>::join_cells(const std::vector<Extent>& answers, uint64_t chains,
                                     bool may_wait, const Job& job) {
  std::vector<ExtentReader> readers;
  readers.reserve(answers.size());
  for (const Extent& one : answers) readers.emplace_back(one, kReadBuffer);
  ExtentReader old_cells(std::exchange(questions_, {}).cells, 4 * kReadBuffer);
  Asker asker(*this, job.workspace().folder);
  const Buffer<Symbol> rule_of_chain(chains);
  std::vector<Cell> cells;
  std::vector<Chain> pairs;
  std::vector<uint8_t> taken;
  for (uint64_t row = 0; row < rows_; row += kPieceRows) {
    job.report("replacing pairs", row, rows_);
    read_piece(old_cells, cells);
    pairs.assign(cells.size(), {});
    for (size_t at = 0; at < cells.size(); ++at) {
      if (!cells[at].is_open) continue;
      ExtentReader& reader = readers[cells[at].position / chunk_size_];
      pairs[at].length = static_cast<Symbol>(reader.number());
      cells[at].is_open = pairs[at].length > 0;
      if (cells[at].is_open) pairs[at].number = take_symbol<Symbol>(reader);
    }
    taken.assign(cells.size(), 0);
    for (size_t at = 0; at + 1 < cells.size(); ++at) {
      const uint64_t beside = std::max(at == 0 ? 0 : pairs[at - 1].length, pairs[at + 1].length);
      taken[at] =
          cells[at].is_open && !(may_wait && 2 * beside > 3 * uint64_t{pairs[at].length}) ? 1 : 0;
    }
    choose_pairs(taken,
                 [&](size_t one, size_t other) { return pairs[one].length > pairs[other].length; });
    size_t kept = 0;
    for (size_t at = 0; at < cells.size(); ++at) {
      prefetch(&rule_of_chain[pairs[std::min(at + 32, pairs.size() - 1)].number]);
      Cell& cell = cells[kept++] = cells[at];
      if (taken[at] == 0) continue;
      Symbol& rule = rule_of_chain[pairs[at].number];
      const Cell next = cells[++at];
      const auto length = static_cast<uint8_t>(cell.length + next.length);
      if (rule == 0) rule = grammar_.add_rule({cell.symbol, next.symbol}, length);
      cell = {cell.position, rule, length, next.is_open};
    }
    asker.add(std::span(cells).first(kept));
  }
  questions_ = asker.finish();
}

template <class Symbol>
PairGrammar<Symbol> DiskPairing<Symbol>::compress(uint64_t most_rules, const Job& job) && {
  constexpr int kWaitingRounds = 12;
  most_rules_ = std::min({most_rules, rows_ - 1, memory_ / kBytesPerRule});
  grammar_.make_room(most_rules_);
  for (int round = 0; questions_.count > rows_ / 256 && grammar_.rules < most_rules_; ++round) {
    uint64_t chains = 0;
    const std::vector<Extent> answers = answer(chains, job);
    join_cells(answers, chains, round < kWaitingRounds, job);
  }
  collect_sequence(job);
  return std::move(grammar_);
}

template <class Symbol>
void DiskPairing<Symbol>::collect_sequence(const Job& job) {
  ExtentReader reader(std::exchange(questions_, {}).cells, 4 * kReadBuffer);
  Spool spool(job.workspace().folder);
  std::vector<Cell> cells;
  std::vector<uint64_t> sizes;
  for (uint64_t row = 0; row < rows_; row += kPieceRows) {
    job.report("gathering the sequence", row, rows_);
    read_piece(reader, cells);
    sizes.push_back(cells.size());
    for (const Cell& cell : cells) {
      spool.word(static_cast<uint32_t>(cell.symbol));
      if constexpr (sizeof(Symbol) > 4) spool.word(static_cast<uint32_t>(cell.symbol >> 32));
    }
  }
  grammar_.on_disk = MappedExtent(spool.cut());
  const auto* next = reinterpret_cast<const Symbol*>(grammar_.on_disk.section().bytes.data());
  for (const uint64_t size : sizes)
    grammar_.sequence.emplace_back(std::exchange(next, next + size), size);
}

template class DiskPairing<uint32_t>;
template class DiskPairing<uint64_t>;

}  // namespace calzone
