#include "indexes/af/boosted_engine.hpp"

namespace calzone {

template class BwtEngine<BoostedBwt>;

namespace {

// The BWT of af itself, tuned for size. The other backends that use BoostedBwt are large anyway, so
// they use its faster defaults.
class SmallBwt : public BoostedBwt {
 public:
  static constexpr Offers kOffers = {.table_share = 100,
                                     .walks_in_groups = true,
                                     .steps_many = true,
                                     .prepares_steps = true,
                                     .releases_pages = true,
                                     .sets_sample_stride = true};
  static uint64_t sample_stride(const Build& /*build*/) { return 16; }

  SmallBwt() = default;
  SmallBwt(const Symbols& bwt, const Build& build) : BoostedBwt(bwt, build, {768, 28, 5120}) {}
};

}  // namespace

const Backend& af_backend() {
  using Af = FmEngine<SmallBwt>;
  static constexpr OptionSpec kOptions[] = {BoostedBwt::kBlockRows};
  static constexpr Backend kBackend = {.name = "af",
                                       .extension = ".af",
                                       .options = kOptions,
                                       .modes = {},
                                       .build = build_engine<Af>,
                                       .make_empty = make_empty_engine<Af>,
                                       .memory_needed = Af::memory_needed,
                                       .parsing = parse_in_place_of_blocks};
  return kBackend;
}

}  // namespace calzone
