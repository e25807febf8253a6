#include "indexes/af/boosted_bwt.hpp"
#include "indexes/lcsa/plain_text_engine.hpp"
#include "src/fm/extract_starts.hpp"
#include "src/fm/fm_engine.hpp"

namespace calzone {
namespace {

// For the self-index: backward search finds the rows, and the compressed array gives their
// positions.
class ArrayLocator {
 public:
  static constexpr bool kNeedsSamples = true;

  explicit ArrayLocator(Basics basics) : locates_(basics.sample_rate > 0) {}

  void take(const SuffixArray& suffixes, const Build& build) {
    starts_ = ExtractStarts(suffixes, build.basics.sample_rate, build.job);
    if (locates_) positions_.take(suffixes, build);
  }

  void finish(const Build& build) {
    if (locates_) positions_.finish(build);
  }

  const ExtractStarts& starts() const { return starts_; }

  template <Representation Bwt>
  void locate(const BackwardSearch<Bwt>& search, CpuLevel cpu, Bytes pattern, Hits& hits) const {
    hits.take_rows(
        with_cpu(cpu, [&] { return search.find(pattern); }),
        [&](uint64_t first, std::span<uint64_t> out) { positions_.copy(first, out, cpu); });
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

constexpr OptionSpec kOptions[] = {choice_option("text", "compressed|plain"),
                                   CompressedPositions::kEffort, CompressedPositions::kDictionary};
constexpr std::string_view kModes[] = {"text=plain"};

std::unique_ptr<Engine> build(const Build& build) {
  return build.options.text("text") == "plain" ? build_engine<PlainTextEngine>(build)
                                               : build_engine<SelfIndex>(build);
}

std::unique_ptr<Engine> blank(Basics basics, const Fields& stored) {
  return stored.peek_mode(2, stored.has("text") ? 1 : 0) == 1
             ? blank_engine<PlainTextEngine>(basics, stored)
             : blank_engine<SelfIndex>(basics, stored);
}

}  // namespace

const Backend& lcsa_backend() {
  static constexpr Backend kBackend = {
      "lcsa", ".lcsa", kOptions, kModes, build, blank, nullptr, false, /*memory_per_byte=*/18};
  return kBackend;
}

}  // namespace calzone
