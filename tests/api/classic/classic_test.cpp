#include "tests/support/indexes.hpp"

#include <sys/stat.h>
#include <climits>
#include <cstring>

#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

constexpr std::string_view kText = "abracadabra";

Handle classic_build(const char* options) {
  return tools::make_handle<void*>([&](void** index) {
    return build_index(classic(kText), kText.size(), classic_name(options), index);
  });
}

Handle classic_load(const char* name) {
  return tools::make_handle<void*>(
      [&](void** index) { return load_index(classic_name(name), index); });
}

TEST(options_of_the_originals) {
  const std::pair<const char*, const char*> cases[] = {
      {nullptr, "samplerate=64"},
      {"", "samplerate=64"},
      {"copy_text;samplerate = 32,,withload", "samplerate=32"},
      {"sampletext=4 samplepsi=128 factor=2 filename=x 4", "samplerate=64"},
      {"-a 2 -B 16 -b 1024 -f 0.02", "samplerate=50"},
      {"-f 1", "samplerate=1 "},
      {"-f 20", "samplerate=20"},
      {"-f 0", "samplerate=0"},
      {"unheard_of=5 samplerate=9", "samplerate=9"},
      {"filename=index samplerate=32", "index=ssa samplerate=32"},
      {"filename index", "index=ssa"},
      {"index=lcsa sampling=text", "index=lcsa"},
      {"index=sa arity=8", "index=sa "},
  };
  for (const auto& [options, effect] : cases)
    EXPECT_HAS(calzone_options(classic_build(options).get()), effect);
  for (const char* options :
       {"samplerate=many", "samplerate=-1", "arity=5", "-a 3", "-f x", "-f -1", "-f nan", "-B"}) {
    const std::string_view name = std::string_view(options).substr(0, std::strcspn(options, "= "));
    EXPECT_THROWS(concat("the option `", name, "` takes"), classic_build(options));
  }
  EXPECT_THROWS("'btree', but this library has only: ssa, ", classic_build("index=btree"));
}

// The sanitizers turn a text that is kept, or freed twice, into a failure.
TEST(the_text_is_freed_when_asked_even_on_failure) {
  for (const char* options :
       {"free_text", "free_text=yes", "-a 1", "index=sa;free_text", "arity=3 free_text"}) {
    void* index = nullptr;
    const int status =
        build_index(reinterpret_cast<uchar*>(strdup("banana")), 6, classic_name(options), &index);
    EXPECT_EQ(status, options[0] == 'a' ? CALZONE_ERROR_OPTION : CALZONE_OK);
    EXPECT_OK(free_index(index));
  }
  for (const char* options : {"-a 0", "-a 2", "free_text=0 -a 1", "filename=free_text",
                              "free_text=no", "-a 1 -a 0", "tmpdir free_text"}) {
    EXPECT_EQ(count_of(classic_build(options), "abra"), 2);
  }
}

TEST(errors_clear_the_results_and_leave_the_index_usable) {
  const Handle index = classic_build("");
  ulong number = 7;
  uchar* bytes = classic("x");
  ulong* numbers = &number;
  EXPECT_FAILS(locate(index.get(), classic("a"), 0, &numbers, &number), CALZONE_ERROR_ARGUMENT,
               "empty");
  EXPECT(numbers == nullptr && number == 0);
  for (const ulong numc : {ULONG_MAX, ULONG_MAX / 2, ULONG_MAX / 8}) {
    EXPECT_FAILS(display(index.get(), classic("a"), 1, numc, &number, &bytes, &numbers),
                 CALZONE_ERROR_LIMIT, "overflows");
  }
  EXPECT(bytes == nullptr);
  EXPECT_FAILS(count(index.get(), nullptr, 1, &number), CALZONE_ERROR_ARGUMENT, "NULL");
  EXPECT_FAILS(count(nullptr, classic("a"), 1, &number), CALZONE_ERROR_ARGUMENT, "index is NULL");
  EXPECT_EQ(std::string(error_index(CALZONE_ERROR_ARGUMENT)), "index is NULL");
  EXPECT_EQ(std::string(error_index(CALZONE_ERROR_MEMORY)), "out of memory");
  EXPECT_HAS(error_index(-5), "unknown");
  EXPECT(length(index.get(), &number) == 0 && number == kText.size());
}

TEST(file_names) {
  const Handle index = classic_build("");
  write_file("text", kText);
  EXPECT_THROWS("build the index again", classic_load("text"));
  EXPECT_OK(save_index(index.get(), classic_name("text")));
  EXPECT_OK(save_index(index.get(), classic_name("other.ssa")));
  EXPECT_OK(calzone_save(index.get(), "exact"));
  EXPECT_EQ(files_in(), "exact other.ssa text text.ssa");
  for (const char* name : {"text", "text.ssa", "other", "exact"})
    EXPECT_EQ(count_of(classic_load(name), "a"), 5);

  EXPECT_OK(save_index(classic_build("index=sa").get(), classic_name("text")));
  EXPECT_THROWS("'text.ssa', 'text.sa'", classic_load("text"));
  EXPECT_EQ(std::string(calzone_backend(classic_load("text.sa").get())), "sa");
  EXPECT_THROWS("'missing': there is no such file, nor one with .ssa", classic_load("missing"));
  EXPECT_EQ(mkdir("folder", 0700), 0);
  EXPECT_THROWS("it is a folder", classic_load("folder"));
}

TEST_EACH(saving_to_memory_at_any_alignment, modes().size()) {
  if (modes()[run] == "index=gn") return;  // it lives on disk, and its own suite has the refusal
  const Expected expected(prose(5000), 10);
  const Handle index = build(expected.text(), modes()[run]);
  const std::string image = image_of(index);
  std::string shifted = "x" + image;
  void* loaded = nullptr;
  EXPECT_FAILS(load_index_mem(&loaded, classic(image), tools::file_size_of(index) - 1),
               CALZONE_ERROR_DAMAGED, "cut short");
  EXPECT_OK(load_index_mem(&loaded, classic(shifted) + 1, image.size()));
  shifted.assign(shifted.size(), '\0');
  expected.check(Handle(static_cast<calzone_index*>(loaded)));
}

}  // namespace
}  // namespace calzone::test
