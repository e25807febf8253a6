#include "indexes/af/boosted_engine.hpp"
#include "indexes/fmlz/phrase_locator.hpp"

namespace calzone {

const Backend& fmlz_backend() {
  using FmLz = FmEngine<BoostedBwt, PhraseLocator>;
  static constexpr OptionSpec kOptions[] = {PhraseLocator::kShifts, PhraseLocator::kOptimal};
  static constexpr std::string_view kModes[] = {"optimal"};
  static constexpr Backend kBackend = {"fmlz",
                                       ".fmlz",
                                       kOptions,
                                       kModes,
                                       build_engine<FmLz>,
                                       make_empty_engine<FmLz>,
                                       nullptr,
                                       false,
                                       /*memory_per_byte=*/26,
                                       nullptr,
                                       PhraseLocator::memory_per_byte};
  return kBackend;
}

}  // namespace calzone
