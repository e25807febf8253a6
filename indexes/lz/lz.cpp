// The LZ-index (Navarro, 2004). It sorts no suffixes and holds no BWT.
#include "indexes/lz/phrase_search.hpp"

namespace calzone {
namespace {

class LzEngine final : public Engine {
 public:
  explicit LzEngine(Basics basics) : text_(basics) {}

  explicit LzEngine(const Build& build) : LzEngine(build.basics) {
    const Bytes text = build.text.bytes();
    const Lz78Parse parse = parse_lz78(text, build.job);
    const Buffer<Uint40> ranks = ranks_in(sort_reversed(parse, text, build.job).span(), build.job);
    phrases_ = Phrases(parse, text, ranks.span(), build.job);
    build.text.release();
    text_.build(parse, ranks.span(), phrases_.trie());
  }

  uint64_t count(Bytes pattern) const override {
    return PhraseSearch(phrases_, text_, cpu_, pattern, nullptr).run();
  }

  void locate(Bytes pattern, Hits& hits) const override {
    PhraseSearch(phrases_, text_, cpu_, pattern, &hits).run();
  }

  void extract(std::span<const Piece> pieces) const override {
    text_.extract(phrases_, cpu_, pieces);
  }

  Costs costs() const override { return {2000, 20, 500, 45}; }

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
  static constexpr Backend kBackend = {"lz",
                                       ".lz",
                                       {},
                                       {},
                                       build_engine<LzEngine>,
                                       blank_engine<LzEngine>,
                                       nullptr,
                                       false,
                                       /*memory_per_byte=*/20};
  return kBackend;
}

}  // namespace calzone
