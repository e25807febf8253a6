#include "tests/support/indexes.hpp"

namespace calzone::test {
namespace {

TEST(auto_follows_the_text_and_the_preference) {
  const struct {
    std::string text;
    const char* options;
    const char* choice;
  } cases[] = {
      {genome(50'000), "", "index=ssa samplerate=64 arity=4"},
      {prose(50'000), "prefer=speed samplerate=9", "index=ssa samplerate=9 arity=8"},
      {prose(50'000), "prefer=size", "index=af samplerate=64"},
      {versions(1000, 200), "prefer=speed", "index=rlfm samplerate=64 layout=move sampling=runs"},
      {versions(1000, 200), "samplerate=0", "index=rlfm samplerate=0 layout=move"},
      {repeated(prose(200), 200'000), "prefer=size",
       "index=rlfm samplerate=64 sampling=runs subsample=64"},
      {"", "", "index=ssa samplerate=64 arity=4"},
  };
  for (const auto& [text, options, choice] : cases) {
    const Handle index = build(text, concat("index=auto ", options));
    EXPECT_EQ(std::string(calzone_options(index.get())), choice);
    EXPECT_EQ(count_of(index, "e"), scan(text, "e").size());
  }
  EXPECT_THROWS("`prefer` takes speed|size", build("text", "index=auto prefer=both"));
  EXPECT_THROWS("unknown option 'prefer'", build("text", "prefer=size"));
}

TEST(a_preset_fills_in_what_is_not_given) {
  const auto chosen = [](const char* options) {
    return std::string(calzone_options(build(genome(2000), options).get()));
  };
  EXPECT_EQ(chosen("preset=code"), "index=af samplerate=64 store=zstd");
  EXPECT_EQ(chosen("preset=corpus"), "index=af samplerate=64 store=zstd");
  EXPECT_EQ(chosen("preset=genome"), "index=ssa samplerate=16 arity=4 bidirectional store=packed");
  EXPECT_EQ(chosen("samplerate=8 store=none bidirectional=0 preset=genome arity=8"),
            "index=ssa samplerate=8 arity=8");
  EXPECT_EQ(chosen("index=sa preset=genome"), "index=sa samplerate=16");
  EXPECT_HAS(chosen("index=auto preset=code"), "store=zstd");
  EXPECT_THROWS("corpus", chosen("preset=fast"));
}

}  // namespace
}  // namespace calzone::test
