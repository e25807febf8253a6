// Advances many lanes by one step through a BlockedBwt.
//
// A single step has unpredictable branches: on the block's form, on the depth of the letter, and on
// the number of runs before the offset. The lanes are therefore grouped by those properties, and
// each group runs in its own loop. Each stage ends by prefetching what the lane's next stage will
// read.
#include "src/engine/fm/blocked_bwt.hpp"

namespace calzone {
namespace {

void prefetch_header(const Array<uint8_t>& bytes, uint64_t start) {
  bytes.prefetch_direct(start);
  bytes.prefetch_direct(start + kCacheLine);
}

// What to fetch, chosen with no branch.
const uint8_t* chunk_or_nothing(bool is_needed, const uint8_t* chunk) {
  const std::array<const uint8_t*, 2> both = {kNothing, chunk};
  return both[is_needed ? 1 : 0];
}

void prefetch_body(const Block& block) {
  block.body().prefetch(0);
  block.body().prefetch(kCacheLine / 2);
}

// Calls work(lane, runs) for lanes whose blocks have the run form. The lanes are ordered by the
// group of runs that contains their offset, so that consecutive lanes sum the same number of
// groups.
template <size_t kSize, class Offset, class Work>
void for_each_in_runs(const LaneList& lanes, const std::array<Block, kSize>& blocks, Offset offset,
                      Work work) {
  constexpr uint16_t kNoLane = UINT16_MAX;
  std::array<uint16_t, RunForm::kGroup> first;
  first.fill(kNoLane);
  std::array<uint16_t, kSize> next;
  std::array<RunForm, kSize> runs;
  for (const uint16_t lane : lanes) {
    const RunForm& own = runs[lane] = RunForm(blocks[lane].body());
    const uint64_t group = own.group_at(offset(lane));
    own.prefetch(group);
    next[lane] = std::exchange(first[group], lane);
  }
  for (const uint16_t start : first) {
    for (uint16_t lane = start; lane != kNoLane; lane = next[lane]) work(lane, runs[lane]);
  }
}

}  // namespace

// The lanes of each Form. The last list also takes forms that no valid block has.
struct FormLists {
  std::array<LaneList, 4> lists;

  void add(size_t lane, Form form) {
    lists[std::min(static_cast<size_t>(form), lists.size() - 1)].add(lane);
  }
  LaneList& operator[](Form form) { return lists[static_cast<size_t>(form)]; }
};

class BlockedBwt::ManySteps {
 public:
  explicit ManySteps(const BlockedBwt& bwt) : bwt_(bwt) {}

  void run(std::span<uint64_t> words) {
    find_blocks(words);
    FormLists forms;
    for (size_t lane = 0; lane < words.size(); ++lane) {
      const Block& block = blocks_[lane] = Block({bwt_.bytes_, starts_[lane]}, bwt_.row_bits());
      prefetch_body(block);
      forms.add(lane, block.form());
    }
    descend<1>(forms[Form::kBinaryTree]);
    descend<2>(forms[Form::kWideTree]);
    for_each_in_runs(
        forms[Form::kRuns], blocks_, [&](size_t lane) { return found_[lane].rank; },
        [&](size_t lane, const RunForm& runs) { arrive(lane, runs.at(found_[lane].rank, 1)); });
    for (size_t lane = 0; lane < words.size(); ++lane) {
      const Block& block = blocks_[lane];
      const auto [letter, rank] = found_[lane];
      words[lane] = block.form() == Form::kTerminator
                        ? step_result(0, 0)
                        : step_result(block.row_of(letter, rank), symbol_of(block.byte(letter)));
    }
  }

 private:
  struct Found {
    uint64_t letter;
    uint64_t rank;  // at first the offset in the block
  };

  void find_blocks(std::span<const uint64_t> words) {
    const BlockDirectory& directory = bwt_.directory_;
    for (size_t lane = 0; lane < words.size(); ++lane)
      directory.prefetch(starts_[lane] = directory.first_candidate(place_in(words[lane])));
    for (size_t lane = 0; lane < words.size(); ++lane) {
      const BlockDirectory::Found place = directory.find(place_in(words[lane]), starts_[lane]);
      prefetch_header(bwt_.bytes_, starts_[lane] = place.bytes.begin);
      found_[lane] = {0, place_in(words[lane]) - place.rows.begin};
    }
  }

  void arrive(size_t lane, Letter letter) {
    found_[lane] = {letter.letter, letter.rank};
    blocks_[lane].prefetch_row_of(letter.letter);
  }

  template <unsigned kDigitBits>
  void descend(const LaneList& lanes) {
    using Tree = TreeForm<kDigitBits>;
    struct Lane {
      Tree tree;
      typename Tree::Descent way;
    };
    Lanes<Lane> all;
    LaneList going;
    for (const uint16_t lane : lanes) {
      auto& [tree, way] = all[lane];
      tree = Tree(blocks_[lane].body());
      way = tree.descent_from(found_[lane].rank);
      Tree::prefetch(way.chunk);
      going.add(lane);
    }
    while (!going.empty()) {
      going.keep_if([&](size_t lane) {
        auto& [tree, way] = all[lane];
        const bool goes_on = tree.descend(way);
        Tree::prefetch(chunk_or_nothing(goes_on, way.chunk));
        return goes_on;
      });
    }
    for (const uint16_t lane : lanes) arrive(lane, all[lane].way.found());
  }

  const BlockedBwt& bwt_;
  Lanes<uint64_t> starts_;
  Lanes<Block> blocks_;
  Lanes<Found> found_;
};

// A range within one block takes one lane. Otherwise each of its ends takes one.
class BlockedBwt::ManyRanks {
 public:
  static constexpr size_t kMostRanges = kMostLanes / 2;

  ManyRanks(const BlockedBwt& bwt, std::span<Rows> rows) : bwt_(bwt), rows_(rows) {}

  void run(const uint8_t* bytes) {
    find_blocks();
    LaneList seeking;
    for (size_t lane = 0; lane < size_; ++lane) seeking.add(lane);
    FormLists forms;
    while (!seeking.empty())
      seeking.keep_if([&](size_t lane) { return !seek(lane, bytes[tasks_[lane].range], forms); });
    follow<1>(forms[Form::kBinaryTree]);
    follow<2>(forms[Form::kWideTree]);
    for_each_in_runs(
        forms[Form::kRuns], blocks_, [&](size_t lane) { return tasks_[lane].offsets.end; },
        [&](size_t lane, const RunForm& runs) {
          tasks_[lane].offsets = runs.ranks(tasks_[lane].letter, tasks_[lane].offsets);
        });
    for (const LaneList& lanes : forms.lists) {
      for (const uint16_t lane : lanes) {
        const Task& task = tasks_[lane];
        const uint64_t base = blocks_[lane].row_of(task.letter, 0);
        const uint64_t mask = low_bits(bwt_.row_bits());
        put(task, {(base + task.offsets.begin) & mask, (base + task.offsets.end) & mask});
      }
    }
  }

 private:
  enum Side : uint8_t { kBegin, kEnd, kBoth };

  struct Task {
    uint64_t block;
    uint64_t last_block;  // where the range's other end lies
    uint64_t start;       // of the block's bytes
    Range offsets;
    uint16_t range;
    uint16_t letter;
    Side side;
  };

  void put(const Task& task, Rows rows) {
    Rows& out = rows_[task.range];
    out = {pick(task.side != kEnd, rows.begin, out.begin),
           pick(task.side != kBegin, rows.end, out.end)};
  }

  void find_blocks() {
    const BlockDirectory& directory = bwt_.directory_;
    std::array<uint64_t, kMostRanges> candidates;
    for (size_t at = 0; at < rows_.size(); ++at)
      directory.prefetch(candidates[at] = directory.first_candidate(rows_[at].begin));
    LaneList wide;
    for (size_t at = 0; at < rows_.size(); ++at) {
      const Rows rows = rows_[at];
      const BlockDirectory::Found place = directory.find(rows.begin, candidates[at]);
      prefetch_header(bwt_.bytes_, place.bytes.begin);
      tasks_[at] = {place.block,
                    place.block,
                    place.bytes.begin,
                    {rows.begin - place.rows.begin, rows.end - place.rows.begin},
                    static_cast<uint16_t>(at),
                    0,
                    kBoth};
      wide.add(at, rows.end > place.rows.end);
    }
    size_ = rows_.size();
    for (const uint16_t at : wide)
      directory.prefetch(candidates[at] = directory.first_candidate(rows_[at].end - 1));
    for (const uint16_t at : wide) {
      const BlockDirectory::Found place = directory.find(rows_[at].end - 1, candidates[at]);
      prefetch_header(bwt_.bytes_, place.bytes.begin);
      Task& first = tasks_[at];
      const uint64_t offset = rows_[at].end - place.rows.begin;
      tasks_[size_++] = {place.block, first.block, place.bytes.begin, {offset, offset}, at,
                         0,           kEnd};
      first.last_block = place.block;
      first.offsets.end = first.offsets.begin;
      first.side = kBegin;
    }
  }

  // Looks for the byte in the lane's block, and returns true if it is there. Otherwise, if a
  // checkpoint or the range's other end determines the result, stores it and returns true. In the
  // remaining case, moves this end inwards by one block and returns false.
  bool seek(size_t lane, uint8_t byte, FormLists& forms) {
    Task& task = tasks_[lane];
    const Block& block = blocks_[lane] = Block({bwt_.bytes_, task.start}, bwt_.row_bits());
    if (const std::optional<uint64_t> letter = block.letter_of(byte)) [[likely]] {
      task.letter = static_cast<uint16_t>(*letter);
      prefetch_body(block);
      block.prefetch_row_of(*letter);
      forms.add(lane, block.form());
      return true;
    }
    const uint64_t column = bwt_.columns_[byte];
    if (task.block == task.last_block || column == kAbsentColumn) {
      put(task, {UINT64_MAX, 0});
      return true;
    }
    if (const uint64_t edge = task.block + task.side; edge % kGroup == 0) {
      const uint64_t row = bwt_.checkpoints_[edge / kGroup * bwt_.alphabet_ + column];
      put(task, {row, row});
      return true;
    }
    task.block += task.side == kBegin ? 1 : -1;
    const uint64_t offset = task.side == kBegin ? 0 : bwt_.directory_.rows_in(task.block);
    task.offsets = {offset, offset};
    prefetch_header(bwt_.bytes_, task.start = bwt_.directory_.offset(task.block));
    return false;
  }

  template <unsigned kDigitBits>
  void follow(const LaneList& lanes) {
    using Tree = TreeForm<kDigitBits>;
    Lanes<Tree> trees;
    Lanes<typename Tree::Path> paths;
    LaneList going;
    const auto fetch = [&](size_t lane, bool goes_on) {
      const Range places = tasks_[lane].offsets;
      Tree::prefetch(chunk_or_nothing(goes_on, trees[lane].chunk_at(places.begin)));
      Tree::prefetch(chunk_or_nothing(goes_on, trees[lane].chunk_at(places.end)));
    };
    for (const uint16_t lane : lanes) {
      trees[lane] = Tree(blocks_[lane].body());
      fetch(lane, true);
      paths[lane] = trees[lane].path_to(tasks_[lane].letter);
      going.add(lane);
    }
    while (!going.empty()) {
      going.keep_if([&](size_t lane) {
        const bool goes_on = trees[lane].follow(paths[lane], tasks_[lane].offsets);
        fetch(lane, goes_on);
        return goes_on;
      });
    }
  }

  const BlockedBwt& bwt_;
  std::span<Rows> rows_;
  size_t size_ = 0;
  Lanes<Task> tasks_;
  Lanes<Block> blocks_;
};

// A guarded block is checked whole, which takes far longer than the branches that the stages avoid.
// So its lanes only announce their reads together, and then take plain steps.
void BlockedBwt::ask_blocks(std::span<const uint64_t> rows) const {
  for (const uint64_t row : rows) directory_.prefetch_bucket(row);
  for (const uint64_t row : rows) directory_.prefetch(directory_.first_candidate(row));
  for (const uint64_t row : rows) prefetch_block(find(row), row);
}

void BlockedBwt::step_guarded(std::span<uint64_t> words) const {
  std::ranges::transform(words, words.begin(), place_in);
  ask_blocks(words);
  for (uint64_t& word : words) {
    const BlockDirectory::Found place = find(word);
    Room room;
    const Block::Step step = block_at(place, room).step(word - place.rows.begin, 1);
    word = step_result(step.row, step.symbol);
  }
}

void BlockedBwt::extend_guarded(std::span<Rows> rows, const uint8_t* bytes) const {
  Lanes<uint64_t> ends;
  size_t size = 0;
  for (const Rows one : rows) {
    ends[size++] = one.begin;
    if (one.size() > 1) ends[size++] = one.end - 1;
  }
  ask_blocks(std::span(ends).first(size));
  for (Rows& one : rows) one = extend(find(one.begin), one, *bytes++);
}

void BlockedBwt::step_many(std::span<uint64_t> words) const {
  if (is_guarded()) return with_cpu(cpu_, [&] { step_guarded(words); });
  with_cpu(cpu_, [&] { ManySteps(*this).run(words); });
}

void BlockedBwt::extend_many(std::span<Rows> rows, const uint8_t* bytes) const {
  for (size_t first = 0; first < rows.size(); first += ManyRanks::kMostRanges) {
    const auto some = rows.subspan(first, std::min(ManyRanks::kMostRanges, rows.size() - first));
    is_guarded() ? with_cpu(cpu_, [&] { extend_guarded(some, bytes + first); })
                 : with_cpu(cpu_, [&] { ManyRanks(*this, some).run(bytes + first); });
  }
}

}  // namespace calzone
