// The LZ-index (Navarro, 2004). It sorts no suffixes and holds no BWT.
#include "indexes/lz/phrase_search.hpp"

namespace calzone {
namespace {

class LzEngine final : public Engine, private StreamLocator {
 public:
  explicit LzEngine(Basics basics) : text_(basics) {}

  explicit LzEngine(const Build& build) : LzEngine(build.basics) {
    const Bytes text = build.text.bytes();
    const Lz78Parse parse = parse_lz78(text, build.job);
    const Buffer<Uint40> ranks = ranks_in(sort_reversed(parse, text, build.job).span(), build.job);
    phrases_ = Phrases(parse, text, ranks.span(), build.options.number(Phrases::kStartRate.name, 1),
                       build.job);
    build.text.release();
    text_.build(parse, ranks.span(), phrases_.trie());
  }

  uint64_t count(Bytes pattern) const override {
    return PhraseSearch(phrases_, text_, cpu_, pattern, nullptr).run();
  }

  AnyLocator locator() const override { return this; }
  void stream(Bytes pattern, Hits& hits) const override {
    PhraseSearch(phrases_, text_, cpu_, pattern, &hits).run();
  }

  void extract(std::span<const Piece> pieces) const override {
    text_.extract(phrases_, cpu_, pieces);
  }

  Costs costs() const override {
    const double walk = 40 * static_cast<double>(phrases_.start_rate() - 1);
    return {2000, 20 + walk, 500 + walk, 45};
  }

  std::string options() const override {
    return phrases_.start_rate() == 1 ? "" : concat(" startrate=", phrases_.start_rate());
  }

  void fields(Fields& field) override {
    field("phrases", phrases_);
    field("text", text_);
  }

 private:
  CpuLevel cpu_ = chosen_cpu_level();
  Phrases phrases_;
  PhraseText text_;
};

}  // namespace

const Backend& lz_backend() {
  static constexpr OptionSpec kOptions[] = {Phrases::kStartRate};
  static constexpr std::string_view kModes[] = {"startrate=4"};
  static constexpr Backend kBackend = {.name = "lz",
                                       .extension = ".lz",
                                       .options = kOptions,
                                       .modes = kModes,
                                       .build = build_engine<LzEngine>,
                                       .make_empty = make_empty_engine<LzEngine>,
                                       .memory_per_byte = 20,
                                       .bare_number = &Phrases::kStartRate};
  return kBackend;
}

}  // namespace calzone
