// An ability that is declared without its member, or the reverse, must not compile.
#include "src/engine/fm/sampled_locator.hpp"

#include "indexes/ssa/wavelet_bwt.hpp"

namespace calzone::test {
namespace {

using OfferingBwt = WaveletBwt<QuadLine>;

struct DeclaresTooMuch : OfferingBwt {
  static constexpr Offers kOffers = [] {
    Offers offers = OfferingBwt::kOffers;
    offers.releases_pages = true;
    return offers;
  }();
  void release_page_periodically() const;
};

struct DeclaresTooLittle : OfferingBwt {
  void release_pages_periodically() const;
};

struct UndeclaredPrepare : SampledLocator {
  void prepare(const Build& build);
};

static_assert(Representation<OfferingBwt> && LocatorOf<SampledLocator, OfferingBwt>);
static_assert(!Representation<DeclaresTooMuch> && !Representation<DeclaresTooLittle>);
static_assert(!LocatorOf<UndeclaredPrepare, OfferingBwt>);

}  // namespace
}  // namespace calzone::test
