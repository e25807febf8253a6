#include "src/succinct/pair_streams.hpp"

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

using Streams = std::vector<std::vector<Pair>>;

// Gives the bytes that the streams take.
uint64_t check_round_trip(const Streams& streams) {
  constexpr uint8_t kBefore[] = {7, 9};
  const PairStreams coded(
      divide_up(streams.size(), 50),
      [&](uint64_t chunk, const PairStreams::Sink& sink) {
        for (size_t at = 50 * chunk; at < std::min(50 * chunk + 50, streams.size()); ++at)
          sink(streams[at], Bytes(kBefore).first(at % 3));
      },
      [](int number, int run) { return 3 * number - run; }, Job(2));
  for (size_t at = 0; at < streams.size(); ++at) {
    if (at % 3 == 2) EXPECT_EQ(coded.bytes()[coded.offset(at) - 1], 9);
    PairCode::Reader reader = coded.reader(coded.offset(at));
    for (const Pair pair : streams[at]) {
      const Pair read = reader.next();
      EXPECT(read.number == pair.number && read.run == pair.run);
    }
  }
  return coded.bytes().size();
}

uint64_t of_up_to(unsigned bits, Random& random) {
  const uint64_t top = uint64_t{1} << random.below(bits);
  return top + random.below(top);
}

TEST(pairs_of_every_magnitude_come_back) {
  Random random(1);
  Streams streams(300);
  for (std::vector<Pair>& stream : streams) {
    stream.resize(random.below(60));
    for (Pair& pair : stream)
      pair = {of_up_to(Pair::kNumberBits, random), of_up_to(Pair::kRunBits, random)};
  }
  streams.emplace_back(5, Pair{low_bits(Pair::kNumberBits), low_bits(Pair::kRunBits)});
  check_round_trip(streams);
  check_round_trip({{{1, 1}}});
  check_round_trip({{}});
}

// Under one code, the four kinds of pair would need two bits beside their raw ones.
TEST(with_many_pairs_the_code_follows_the_kind_of_stream) {
  constexpr size_t kLength = 1100;
  Streams streams(2000);
  for (size_t at = 0; at < streams.size(); ++at)
    streams[at].assign(kLength, Pair{at % 4 < 2 ? 1U : 16U, at % 2 + 1});
  const uint64_t raw_bits = streams.size() * kLength * 5 / 2;
  EXPECT(8 * check_round_trip(streams) < raw_bits + streams.size() * kLength * 11 / 10);
}

}  // namespace
}  // namespace calzone::test
