#include "tests/support/indexes.hpp"

namespace calzone::test {
namespace {

TEST(psi_is_sampled_at_any_step) {
  for (const std::string& text :
       {prose(40'000), random_text(all_bytes(), 5000), repeated("a", 40'000) + genome(1000)}) {
    const Expected expected(text, 10);

    for (const int step : {1, 3, 128, 1000}) {
      const std::string option = concat("samplepsi=", step);
      note(option);
      const Handle index = build(text, "index=csa samplerate=8 " + option);
      EXPECT_HAS(calzone_options(index.get()), option);
      if (step == 3 || !skips_case()) expected.check(index, 20);
    }
  }
  EXPECT(calzone_size(build(prose(40'000), "index=csa").get()) <
         calzone_size(build(prose(40'000), "index=csa samplepsi=16").get()));
  const std::string text = genome(17'000);
  EXPECT_EQ(text_of(build(text, "index=csa samplepsi=16384"), 0, UINT64_MAX), text);
  EXPECT_THROWS("the option `samplepsi` takes", build("text", "index=csa samplepsi=0"));
}

}  // namespace
}  // namespace calzone::test
