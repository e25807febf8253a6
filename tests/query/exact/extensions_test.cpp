#include "tests/support/shards.hpp"

namespace calzone::test {
namespace {

std::string extensions_in(const Handle& index, const Texts& patterns, const std::string& options) {
  const tools::StringArrays<uint8_t> arrays(patterns);
  std::string found;
  size_t done = 0;
  const auto add = [](void* all, const calzone_extension* one) -> int {
    *static_cast<std::string*>(all) +=
        concat(one->pattern, ":", chars_of({one->bytes, one->length}), "=", one->count, " ");
    return CALZONE_GO_ON;
  };
  tools::check(calzone_extend_many(index.get(), arrays.starts.data(), arrays.lengths.data(),
                                   patterns.size(), options.c_str(), add, &found, &done));
  EXPECT_EQ(done, patterns.size());
  return found;
}

TEST(a_batch_is_extended_over_shards_without_its_removed_documents) {
  build_shards("index", {"the cat sat", "the dog sat", "the rat sang"},
               "shard_size=12 bidirectional");
  Writing(calzone_writer_open, "index").remove(1).commit();
  const Handle index = open("index");
  EXPECT_EQ(extensions_in(index, {"at", "og", "he"}, ""), "0:c=1 0:r=1 0:s=1 2:t=2 ");
  EXPECT_EQ(extensions_in(index, {"a"}, "right max=1"), "0:t=3 ");
  EXPECT_EQ(extensions_in(index, {"a dog sat", "?"}, "find=longest"), "0: sat=1 ");
  EXPECT_EQ(extensions_in(index, {"the dog"}, "find=longest right"), "0:the =2 ");
  EXPECT_EQ(extensions_in(index, {"sat", "the"}, "find=words"), "1:cat=1 1:rat=1 ");

  Texts many;
  for (size_t at = 0; at < 5000; ++at) many.push_back(std::string("the cat").substr(at % 7, 2));
  EXPECT_EQ(extensions_in(index, many, "threads=3"), extensions_in(index, many, "threads=1"));
  EXPECT_THROWS("has no BWT", extensions_in(build("text", "index=sa"), {}, ""));
}

}  // namespace
}  // namespace calzone::test
