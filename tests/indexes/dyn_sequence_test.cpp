// The sequence under dyn, against a vector.
#include "src/succinct/dynamic/sequence.hpp"

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

class Twins {
 public:
  Twins() : sequence_(no_symbols(), homes_) {}

  uint64_t size() const { return plain_.size(); }
  const Sequence& sequence() const { return sequence_; }

  void insert(uint64_t place, uint16_t symbol, bool marked, size_t times) {
    std::vector<Item> items(times, {symbol, kUnmarked});
    if (marked) {
      // The numbers soon need three bytes.
      items[0].mark = next_mark_ += 23;
      homes_.reserve_marks(next_mark_ + 1);
    }
    for (size_t at = 0; at < times; ++at) sequence_.insert(place + at, symbol, mark_of(items[at]));
    plain_.insert(plain_.begin() + static_cast<ptrdiff_t>(place), items.begin(), items.end());
  }

  void erase(uint64_t place, size_t times) {
    for (size_t at = 0; at < times; ++at) sequence_.erase(place);
    const auto first = plain_.begin() + static_cast<ptrdiff_t>(place);
    plain_.erase(first, first + static_cast<ptrdiff_t>(times));
  }

  void check(Random& random) {
    if (random.below(2) == 0) sequence_.tidy();
    EXPECT_EQ(sequence_.size(), size());
    Counts seen{};
    for (uint64_t place = 0; place < size(); ++seen[plain_[place++].symbol]) {
      const Item item = plain_[place];
      if (item.mark != kUnmarked) EXPECT_EQ(sequence_.place_of(item.mark), place);
      if (item.mark == kUnmarked && random.below(1 + size() / 2000) != 0) continue;
      Probe probe = {place};
      sequence_.read({&probe, 1});
      EXPECT(probe.symbol == item.symbol && probe.rank == seen[item.symbol] &&
             probe.mark == mark_of(item));
      EXPECT_EQ(sequence_.select(item.symbol, seen[item.symbol]), place);

      probe = {place, plain_[random.below(size())].symbol};
      sequence_.rank({&probe, 1});
      EXPECT_EQ(probe.rank, seen[probe.symbol]);
    }
    for (size_t symbol = 0; symbol < seen.size(); ++symbol) {
      Probe probe = {size(), static_cast<uint16_t>(symbol)};
      sequence_.rank({&probe, 1});
      EXPECT(probe.rank == seen[symbol] && sequence_.total(symbol) == seen[symbol]);
    }
  }

 private:
  static constexpr uint32_t kUnmarked = UINT32_MAX;

  struct Item {
    uint16_t symbol;
    uint32_t mark;
  };

  static uint64_t mark_of(Item item) { return item.mark == kUnmarked ? Mark::kNone : item.mark; }

  static std::vector<Leaf::Owned> no_symbols() {
    std::vector<Leaf::Owned> leaves;
    leaves.push_back(Leaf::make({}, {}));
    return leaves;
  }

  MarkHomes homes_;
  uint32_t next_mark_ = 0;
  std::vector<Item> plain_;
  Sequence sequence_;
};

TEST_EACH(single_changes_at_any_alphabet, 4) {
  const uint64_t alphabet = std::array{1, 3, 20, 257}[run];
  Random random(run);
  Twins twins;
  for (int change = 0; change < 60'000; ++change) {
    if (twins.size() > 0 && random.below(10) < (change < 30'000 ? 2 : 8)) {
      twins.erase(random.below(twins.size()), 1);
    } else {
      const auto symbol = static_cast<uint16_t>(256 - random.below(1 + random.below(alphabet)));
      twins.insert(random.below(twins.size() + 1), symbol, random.below(20) == 0, 1);
    }
    if (change % 5000 == 0) twins.check(random);
  }
  twins.check(random);
}

// Stretches of runs and of noise make the leaves change their form.
TEST(leaves_of_every_form_take_changes) {
  Random random(1);
  Twins twins;
  for (int change = 0; change < 24'000; ++change) {
    const bool has_runs = change / 4000 % 2 == 0;
    const uint64_t times = 1 + random.below(has_runs ? 1 + random.below(300) : 1);
    if (twins.size() > 30'000 || (twins.size() > 300 && random.below(3) == 0)) {
      twins.erase(random.below(twins.size() - times), times);
    } else {
      twins.insert(random.below(twins.size() + 1),
                   static_cast<uint16_t>(random.below(has_runs ? 3 : 40)), random.below(4) == 0,
                   times);
    }
    if (change % 1000 == 0) twins.check(random);
  }
}

TEST(the_homes_of_marks_widen_with_the_number_of_leaves) {
  MarkHomes homes;
  homes.reserve_marks(300);
  homes.reserve_ids(65'536);
  homes.set(299, 65'535);
  const uint64_t narrow = homes.memory();
  homes.reserve_ids(65'537);
  EXPECT(homes.memory() > narrow);
  homes.reserve_marks(900);
  homes.set(5, 65'536);
  homes.set(899, 4'000'000'001);
  EXPECT(homes.leaf_of(299) == 65'535 && homes.leaf_of(5) == 65'536 &&
         homes.leaf_of(899) == 4'000'000'001);
}

TEST(it_grows_by_levels_and_gives_its_memory_back) {
  Random random(1);
  Twins twins;
  for (int round = 0; round < 4200; ++round) {
    twins.insert(round % 3 == 0 ? twins.size() : random.below(twins.size() + 1),
                 static_cast<uint16_t>(random.below(257)), true, 1 + random.below(1400));
  }
  twins.check(random);
  const uint64_t full = twins.sequence().leaf_memory();
  for (int round = 1; twins.size() > 0; ++round) {
    const uint64_t times = std::min(twins.size(), 1 + random.below(6000));
    twins.erase(random.below(twins.size() - times + 1), times);
    if (round % 60 == 0) twins.check(random);
  }
  for (int round = 0; round < 8; ++round) twins.check(random);
  EXPECT(twins.sequence().leaf_memory() < full / 50);
  twins.insert(0, 5, true, 5000);
  twins.check(random);
}

}  // namespace
}  // namespace calzone::test
