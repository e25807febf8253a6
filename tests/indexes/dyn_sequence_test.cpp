// The sequence under dyn, against a vector.
#include "src/succinct/dynamic/sequence.hpp"

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

class Twins {
 public:
  Twins() : sequence_(no_symbols(), [&](uint64_t mark) -> uint32_t& { return homes_[mark]; }) {}

  uint64_t size() const { return plain_.size(); }
  const Sequence& sequence() const { return sequence_; }

  void insert(uint64_t place, uint16_t symbol, bool marked, size_t times) {
    std::vector<Item> items(times, {symbol, kUnmarked});
    if (marked) {
      items[0].mark = static_cast<uint32_t>(homes_.size());
      homes_.push_back(0);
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

  std::vector<uint32_t> homes_;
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

TEST(it_grows_by_levels_and_gives_its_memory_back) {
  Random random(1);
  Twins twins;
  for (int round = 0; round < 1500; ++round) {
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
