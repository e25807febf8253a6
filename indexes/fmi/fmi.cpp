#include "indexes/fmi/bucket_bwt.hpp"
#include "src/engine/fm/fm_engine.hpp"

namespace calzone {

const Backend& fmi_backend() {
  using Fmi = FmEngine<BucketBwt>;
  static constexpr OptionSpec kOptions[] = {BucketBwt::kSuperbucketKiB, BucketBwt::kBucketRows};
  static constexpr Backend kBackend = {
      "fmi", ".fmi", kOptions, {}, build_engine<Fmi>, make_empty_engine<Fmi>};
  return kBackend;
}

}  // namespace calzone
