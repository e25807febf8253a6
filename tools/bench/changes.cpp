#include "tools/bench/changes.hpp"

#include <array>

#include "src/file/collector.hpp"
#include "tools/bench/figures.hpp"
#include "tools/bench/tables.hpp"
#include "tools/bench/targets.hpp"
#include "tools/common/handle.hpp"
#include "tools/common/random.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::bench {
namespace {

using tools::check;
using tools::Handle;
using tools::Stopwatch;

constexpr size_t kDocumentLength = 4096;

double nanoseconds_each(double seconds, uint64_t units) {
  return seconds * 1e9 / static_cast<double>(units);
}

// A dyn index that starts empty, and is given the pieces of a text.
class Shelf {
 public:
  explicit Shelf(Bytes text) : text_(text), index_(tools::build_borrowing({}, "index=dyn")) {}

  const Handle& index() const { return index_; }

  // Gives the seconds.
  double fill_to(size_t pieces) {
    const Stopwatch watch;
    while (held_.size() < pieces) held_.push_back(add(held_.size()));
    return watch.seconds();
  }

  // Nanoseconds a byte to remove some pieces, and to add them again.
  std::array<double, 2> change_some() {
    const size_t some = std::min<size_t>(held_.size() / 10 + 1, 200);
    std::array<std::optional<double>, 2> best;
    for (int round = 0; round < 3; ++round) {
      const Stopwatch removing;
      const std::vector<Held> gone = remove(some);
      keep_best(best[0], nanoseconds_each(removing.seconds(), some * kDocumentLength));
      const Stopwatch adding;
      for (const Held& one : gone) held_.push_back(add(one.piece));
      keep_best(best[1], nanoseconds_each(adding.seconds(), some * kDocumentLength));
    }
    return {best[0].value_or(0), best[1].value_or(0)};
  }

  void remove_half() { remove(held_.size() / 2); }

  // The pieces that are held, as one text.
  std::string text() const {
    std::string all;
    for (const Held& one : held_) all += chars_of(piece(one.piece));
    return all;
  }

 private:
  struct Held {
    size_t piece;
    uint64_t document;
  };

  Bytes piece(size_t which) const {
    return text_.subspan(which * kDocumentLength, kDocumentLength);
  }

  Held add(size_t which) {
    const std::string name = concat(which);
    Held held = {which, 0};
    check(calzone_add_document(index_.get(), name.data(), name.size(), piece(which).data(),
                               kDocumentLength, &held.document));
    return held;
  }

  std::vector<Held> remove(size_t pieces) {
    std::vector<Held> gone;
    for (; gone.size() < pieces; held_.pop_back()) {
      std::swap(held_[random_.below(held_.size())], held_.back());
      check(calzone_remove_document(index_.get(), gone.emplace_back(held_.back()).document));
    }
    return gone;
  }

  Bytes text_;
  Handle index_;
  std::vector<Held> held_;
  tools::Random random_{1};
};

// Our time over ssa's. No pattern is counted more often in pieces than in the whole.
double count_ratio(Bytes text, const Handle& ours, const Handle& ssa) {
  constexpr size_t kPatterns = 50'000;
  constexpr size_t kLength = 20;
  tools::Random random(1);
  std::array<std::optional<double>, 2> best;
  for (int round = 0; round < 3; ++round) {
    std::string patterns;
    while (patterns.size() < kPatterns * kLength) {
      const uint64_t start = random.below(text.size() / kDocumentLength) * kDocumentLength;
      patterns += chars_of(text.subspan(start + random.below(kDocumentLength - kLength), kLength));
    }
    std::array<std::vector<uint64_t>, 2> counts;
    for (size_t which = 0; which < counts.size(); ++which) {
      counts[which].resize(kPatterns);
      const Stopwatch watch;
      for (size_t at = 0; at < kPatterns; ++at) {
        check(calzone_count((which == 0 ? ours : ssa).get(), &bytes_of(patterns)[at * kLength],
                            kLength, &counts[which][at]));
      }
      keep_best(best[which], watch.seconds());
    }
    if (!std::ranges::equal(counts[0], counts[1],
                            [](uint64_t cut, uint64_t whole) { return cut > 0 && cut <= whole; }))
      fail(CALZONE_ERROR_INTERNAL, "dyn and ssa give different answers to count");
  }
  return best[0].value_or(0) / best[1].value_or(0);
}

double size_ratio(const Handle& ours, const Handle& ssa) {
  return static_cast<double>(calzone_size(ours.get())) /
         static_cast<double>(calzone_size(ssa.get()));
}

}  // namespace

std::string changes_report(const std::filesystem::path& text_path,
                           const std::filesystem::path& ssa_path) {
  const Buffer<uint8_t> text = read_bytes(text_path);
  const size_t pieces = text.size() / kDocumentLength;
  const size_t tenth = divide_up(pieces, 10);
  const double peer_seconds =
      peer_insertion_seconds(chars_of(text.span().first(tenth * kDocumentLength)));
  Shelf shelf(text.span());
  const double our_seconds = shelf.fill_to(tenth);
  const std::array<double, 2> small = shelf.change_some();
  shelf.fill_to(pieces);
  const std::array<double, 2> large = shelf.change_some();

  std::string table = table_head("`dyn` in documents of 4 KiB", std::array{"ours", "ratio"});
  const auto row = [&](std::string_view label, double figure, const std::string& ratio) {
    table += table_row(label, std::array{rounded(figure), ratio});
  };
  const auto size_row = [&](std::string_view label, const Handle& ssa) {
    row(label,
        static_cast<double>(calzone_size(shelf.index().get())) /
            static_cast<double>(calzone_length(ssa.get())),
        against(size_ratio(shelf.index(), ssa), "×", kMostChangingSize));
  };
  row("adding the first tenth, against wt_fmi",
      nanoseconds_each(our_seconds, tenth * kDocumentLength),
      against(peer_seconds / our_seconds, "×", kLeastInsertionSpeed, true));
  row("removing from the whole, over from a tenth", large[0],
      against(large[0] / small[0], "×", kMostChangeGrowth));
  row("adding to the whole, over to a tenth", large[1],
      against(large[1] / small[1], "×", kMostChangeGrowth));
  const Handle ssa = tools::open_loaded(ssa_path);
  table += table_row("count, over `ssa`'s",
                     std::array{std::string(), against(count_ratio(text.span(), shelf.index(), ssa),
                                                       "×", kMostChangingCount)});
  size_row("size, over `ssa`'s", ssa);
  shelf.remove_half();
  size_row("the same with half removed",
           tools::build_borrowing(bytes_of(shelf.text()), "index=ssa"));
  return table + "\n";
}

}  // namespace calzone::bench
