#include "indexes/af/boosted_bwt.hpp"
#include "src/fm/fm_engine.hpp"

namespace calzone {

const Backend& af_backend() {
  using Af = FmEngine<BoostedBwt>;
  static constexpr OptionSpec kOptions[] = {BoostedBwt::kBlockRows};
  static constexpr Backend kBackend = {
      "af", ".af", kOptions, {}, build_engine<Af>, blank_engine<Af>, Af::need};
  return kBackend;
}

}  // namespace calzone
