// It is compiled for the machine at hand, as the other peers are. Our side is called through the C
// interface.
#include "tools/bench/succinct.hpp"

#include <calzone_succinct.h>

#include <sdsl/wavelet_trees.hpp>

#include "src/file/collector.hpp"
#include "tools/bench/tables.hpp"
#include "tools/bench/targets.hpp"
#include "tools/common/random.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::bench {
namespace {

struct SymbolQuery {
  uint8_t symbol;
  uint64_t position;
  uint64_t rank;  // of an occurrence
};

// Nanoseconds a query for each, which take turns. Their answers must agree.
template <class Ours, class Theirs>
std::string race(std::span<const SymbolQuery> queries, Ours ours, Theirs theirs) {
  std::array<double, 2> best = {1e9, 1e9};
  std::array<uint64_t, 2> sums{};
  const auto time = [&](size_t side, auto answer) {
    const tools::Stopwatch watch;
    uint64_t sum = 0;
    for (const SymbolQuery& query : queries) sum += answer(query);
    sums[side] = sum;
    best[side] = std::min(best[side], watch.seconds() * 1e9 / static_cast<double>(queries.size()));
  };
  for (int round = 0; round < 3; ++round) {
    time(0, ours);
    time(1, theirs);
  }
  if (sums[0] != sums[1]) fail(CALZONE_ERROR_INTERNAL, "the answers differ from sdsl-lite's");
  return concat(rounded(best[0]), " | ", against(best[1] / best[0], "×", 1, true));
}

// It closes `ours`. `symbol_at` gives the symbol of a query at a position.
template <class SymbolAt, class Rank, class Select>
std::string structure_row(const std::string& label, calzone_sequence* ours, uint64_t their_size,
                          SymbolAt symbol_at, Rank rank, Select select) {
  const uint64_t length = calzone_sequence_length(ours);
  const auto ask = [ours](auto call, uint8_t which, uint64_t argument) {
    call(ours, which, argument, &argument);
    return argument;
  };
  tools::Random random(1);
  std::vector<SymbolQuery> queries(1'000'000);
  for (SymbolQuery& query : queries) {
    const uint8_t symbol = symbol_at(random.below(length));
    query = {symbol, random.below(length),
             random.below(ask(calzone_sequence_rank, symbol, length))};
  }
  const auto size = static_cast<double>(calzone_sequence_size(ours));
  const std::array cells = {
      rounded(8 * size / static_cast<double>(length)),
      against(size / static_cast<double>(their_size), "×", kMostSuccinctSize),
      race(
          queries,
          [&](SymbolQuery one) { return ask(calzone_sequence_rank, one.symbol, one.position); },
          rank),
      race(
          queries,
          [&](SymbolQuery one) { return ask(calzone_sequence_select, one.symbol, one.rank); },
          select)};
  calzone_sequence_close(ours);
  return table_row(label, cells);
}

// The peer's size counts the bits once, with both its supports.
template <class Bits, class Rank, class Select>
std::string bits_row(const std::string& label, const sdsl::bit_vector& plain, const char* options) {
  const Bits bits(plain);
  const Rank rank(&bits);
  const Select select(&bits);
  calzone_sequence* ours = nullptr;
  tools::check(calzone_sequence_of_bits(plain.data(), plain.size(), options, &ours));
  return structure_row(
      label, ours,
      sdsl::size_in_bytes(bits) + sdsl::size_in_bytes(rank) + sdsl::size_in_bytes(select),
      [](uint64_t /*position*/) { return uint8_t{1}; },
      [&](SymbolQuery one) { return rank(one.position); },
      [&](SymbolQuery one) { return select(one.rank + 1); });
}

}  // namespace

std::string succinct_report(const std::filesystem::path& text) {
  constexpr uint64_t kBits = uint64_t{1} << 30;
  std::string table =
      table_head("structure", std::array{"bits a symbol", "size over the peer's", "rank, ns",
                                         "as fast", "select, ns", "as fast"});
  tools::Random random(2);
  for (const uint64_t gap : {2, 16, 256}) {
    sdsl::bit_vector bits(kBits);
    for (uint64_t at = 0; at < kBits; at += 1 + random.below(2 * gap - 1)) bits[at] = true;
    table += bits_row<sdsl::bit_vector, sdsl::rank_support_v5<>, sdsl::select_support_mcl<>>(
        concat("plain, one in ", gap, ", against v5 and mcl"), bits, "kind=plain");
    if (gap == 2) continue;
    table += bits_row<sdsl::sd_vector<>, sdsl::rank_support_sd<>, sdsl::select_support_sd<>>(
        concat("sparse, one in ", gap, ", against sd_vector"), bits, "kind=sparse");
  }
  const Buffer<uint8_t> bytes = read_bytes(text);
  sdsl::wt_huff<> tree;
  sdsl::construct(tree, text, 1);
  calzone_sequence* ours = nullptr;
  tools::check(calzone_sequence_of_bytes(bytes.data(), bytes.size(), nullptr, &ours));
  table += structure_row(
      "static, the text, against wt_huff", ours, sdsl::size_in_bytes(tree),
      [&](uint64_t at) { return bytes[at]; },
      [&](SymbolQuery one) { return tree.rank(one.position, one.symbol); },
      [&](SymbolQuery one) { return tree.select(one.rank + 1, one.symbol); });
  return table + "\n";
}

}  // namespace calzone::bench
