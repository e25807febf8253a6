#include "indexes/af/boosted_engine.hpp"
#include "indexes/lcsa/plain_text_engine.hpp"
#include "src/engine/fm/extract_starts.hpp"

namespace calzone {
namespace {

// For the self-index: backward search finds the rows, and the compressed array gives their
// positions.
class ArrayLocator {
 public:
  static constexpr LocatorOffers kOffers = {.has_rows = true, .builds_streamed = true};

  explicit ArrayLocator(Basics basics) : locates_(basics.sample_rate > 0) {}

  void take(const SuffixArray& suffixes, const Build& build) {
    starts_ = ExtractStarts(suffixes, build.basics.sample_rate, build.job);
    if (locates_) positions_.take(suffixes, build);
  }

  // The positions are finished first, so that the BWT can then use all the remaining memory.
  Symbols take_streamed(const Build& build) {
    Symbols bwt = build.text.sorted_rows(locates_ ? 1 : 0, build.job)
                      .spool_symbols(build.job, [&](const SortedRows& rows) {
                        starts_ = ExtractStarts(rows, build.basics.sample_rate, build.job);
                        if (locates_) positions_.take(rows, build);
                      });
    if (locates_) positions_.finish(build);
    return bwt;
  }

  static MemoryNeed memory_needed(const Build& build) {
    const auto [length, rate] = build.basics;
    if (rate == 0) return {};
    return CompressedPositions::memory_needed(build) +
           MemoryNeed{.shared = Packed::bytes_for(length / rate + 1, bits_for(length))};
  }

  void finish(const Build& build, const BoostedBwt& /*bwt*/) {
    if (locates_ && !build.text.is_streamed()) positions_.finish(build);
  }

  const ExtractStarts& starts() const { return starts_; }

  FoundRows find_rows(const BackwardSearch<BoostedBwt>& search, CpuLevel cpu, Bytes pattern) const {
    return {with_cpu(cpu, [&] { return search.find(pattern); })};
  }

  void locate_rows(const BoostedBwt& /*bwt*/, CpuLevel cpu, uint64_t first,
                   std::span<uint64_t> out) const {
    positions_.copy(first, out, cpu);
  }

  void to_positions(const BoostedBwt& /*bwt*/, CpuLevel cpu, std::span<uint64_t> rows) const {
    for_each_row_run(
        rows, [&](uint64_t first, std::span<uint64_t> out) { positions_.copy(first, out, cpu); });
  }

  std::string options() const { return locates_ ? positions_.options() : ""; }

  void fields(Fields& field) {
    if (!locates_) return;
    field.needed_for(Use::kLocate);
    field("positions", positions_);
    field("starts", starts_);
  }

 private:
  bool locates_;
  CompressedPositions positions_;
  ExtractStarts starts_;
};

using SelfIndex = FmEngine<BoostedBwt, ArrayLocator>;

constexpr OptionSpec kLcsaOptions[] = {choice_option("text", "compressed|plain"),
                                       PairingSettings::kEffort,
                                       PairingSettings::kDictionary,
                                       PairingSettings::kPairing,
                                       PairingSettings::kMaxPhrase,
                                       PairingSettings::kGamma,
                                       PairingSettings::kDelta,
                                       PairingSettings::kCutoff,
                                       PairingSettings::kTreap,
                                       PairingSettings::kPsi,
                                       flag_option("verbose"),
                                       kFilenameOption};
constexpr std::string_view kLcsaModes[] = {"text=plain"};

std::unique_ptr<Engine> build_lcsa(const Build& build) {
  return build.options.text("text") == "plain" ? build_engine<PlainTextEngine>(build)
                                               : build_engine<SelfIndex>(build);
}

std::unique_ptr<Engine> make_empty_lcsa(Basics basics, const Fields& stored) {
  return stored.peek_mode(2, stored.has("text") ? 1 : 0) == 1
             ? make_empty_engine<PlainTextEngine>(basics, stored)
             : make_empty_engine<SelfIndex>(basics, stored);
}

MemoryNeed memory_for_lcsa(const Build& build) {
  return build.options.text("text") == "plain" ? PlainTextEngine::memory_needed(build)
                                               : SelfIndex::memory_needed(build);
}

uint64_t memory_if_exact(const Options& options) {
  return PairingSettings::of(options).is_exact != 0 ? 40 : 0;
}

}  // namespace

const Backend& lcsa_backend() {
  static constexpr Backend kBackend = {.name = "lcsa",
                                       .extension = ".lcsa",
                                       .options = kLcsaOptions,
                                       .modes = kLcsaModes,
                                       .build = build_lcsa,
                                       .make_empty = make_empty_lcsa,
                                       .memory_needed = memory_for_lcsa,
                                       .memory_per_byte = 18,
                                       .memory_if_unstreamable = memory_if_exact};
  return kBackend;
}

}  // namespace calzone
