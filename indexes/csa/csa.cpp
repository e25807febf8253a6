#include "indexes/csa/psi.hpp"
#include "src/engine/fm/fm_engine.hpp"

namespace calzone {

const Backend& csa_backend() {
  using Csa = FmEngine<Psi>;
  static constexpr OptionSpec kOptions[] = {Psi::kStep, Psi::kStepBits, Psi::kInverseRate,
                                            kClassicRateOption, kFilenameOption};
  static constexpr Backend kBackend = {
      "csa", ".csa", kOptions, {}, build_engine<Csa>, make_empty_engine<Csa>};
  return kBackend;
}

}  // namespace calzone
