// Building, joining and querying sharded indexes.
#include "tests/support/shards.hpp"

#include <array>
#include <filesystem>

#include "src/collection/manifest.hpp"
#include "src/file/file.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

namespace fs = std::filesystem;

// The shards differ in their separators, and one holds every byte.
Texts mixed_documents() {
  return {prose(700),
          "",
          "needle",
          prose(2500, 2),
          all_bytes() + "needle\n",
          genome(900),
          std::string("\0\0needle\1\n\n", 11),
          prose(300, 3),
          "",
          "nedle\nneed",
          "le needles\n"};
}

Texts mixed_patterns() {
  return {"needle", "need",   "\n", std::string(1, '\0'),   "\1",
          "ACG",    "absent", "le", std::string("d\0l", 3), prose(700).substr(20, 9)};
}

calzone_shard shard_of(const Handle& index, size_t which) {
  calzone_shard shard = {sizeof shard};
  EXPECT_OK(calzone_shard_info(index.get(), which, &shard));
  return shard;
}

std::string sizes_of_shards(const Handle& index) {
  std::vector<uint64_t> sizes;
  for (size_t which = 0; which < calzone_shards(index.get()); ++which)
    sizes.push_back(shard_of(index, which).to - shard_of(index, which).from);
  return join(sizes, " ");
}

void join_into(const std::string& path, const std::vector<const char*>& inputs) {
  tools::check(calzone_join(inputs.data(), inputs.size(), path.c_str(), nullptr, nullptr, nullptr));
}

TEST_EACH(shards_answer_as_one_index_does, modes().size()) {
  const std::string expected = answers_of(build_documents(mixed_documents()), mixed_patterns());
  EXPECT_EQ(calzone_shards(build_shards("folder", mixed_documents(),
                                        modes()[run] + " shard_size=1000 samplerate=8")
                               .get()),
            5);
  EXPECT_OK(calzone_verify("folder"));
  for (const char* how : {"", "map threads=3", "memory=1"})
    expect_same_lines(answers_of(open("folder", how), mixed_patterns()), expected);
}

TEST(a_shard_ends_before_the_document_that_does_not_fit) {
  const auto text = [](size_t length) { return prose(length, length); };
  const Texts texts = {text(49), text(49), "", text(98), text(500), "", text(10), text(89)};
  EXPECT_EQ(sizes_of_shards(build_shards("folder", texts, "shard_size=100")), "100 100 501 12 90");
  EXPECT_EQ(sizes_of_shards(build_shards("folder", {"same", "", "same"}, "shard_size=1")), "5 1 5");
  EXPECT_EQ(files_in("folder").size(), 3 * shard_file_name(0).size() + 3 +
                                           std::string("calzone.lock calzone.manifest").size());
}

TEST(a_single_text_is_never_cut) {
  for (const std::string& text : {prose(5000), std::string()}) {
    const Writing writer(calzone_writer_create, "folder", "shard_size=100 lcp");
    EXPECT_OK(calzone_writer_append(writer.get(), classic(text), text.size()));
    writer.commit();
    const Handle index = open("folder");
    EXPECT(calzone_shards(index.get()) == 1 && calzone_documents(index.get()) == 0);
    Expected(text, 20).check(index);
    calzone_node root{};
    EXPECT_OK(calzone_node_root(index.get(), &root));
    EXPECT_EQ(root.to, text.size() + 1);
  }
}

TEST(the_classic_calls_load_a_folder) {
  build_shards("folder", mixed_documents(), "shard_size=1000");
  void* loaded = nullptr;
  EXPECT_EQ(load_index(classic_name("folder"), &loaded), 0);
  const Handle index(static_cast<calzone_index*>(loaded));
  EXPECT_EQ(positions_of(index, "needle"), scan_each(mixed_documents(), "needle"));
}

TEST(what_cannot_cross_shards_says_so_and_works_on_one) {
  const Handle index = build_shards("folder", {"banana", "bandana"}, "shard_size=8 lcp");
  calzone_node root{};
  EXPECT_FAILS(calzone_node_root(index.get(), &root), CALZONE_ERROR_UNSUPPORTED,
               "cannot work across shards");
  EXPECT_FAILS(calzone_save(index.get(), "file"), CALZONE_ERROR_UNSUPPORTED,
               "cannot work across shards");
  EXPECT_FAILS(calzone_remove_document(index.get(), 0), CALZONE_ERROR_UNSUPPORTED,
               "calzone_writer_open");
  const calzone_shard second = shard_of(index, 1);
  EXPECT(second.from == 7 && second.to == 15 && fs::exists(second.path));
  EXPECT_OK(calzone_node_root(second.index, &root));
  EXPECT_EQ(root.to, 9);
  calzone_shard none = {sizeof none};
  EXPECT_FAILS(calzone_shard_info(index.get(), 2, &none), CALZONE_ERROR_ARGUMENT,
               "no shard 2 among 2");
  const Handle lone = open(second.path);
  EXPECT(calzone_shards(lone.get()) == 1 && shard_of(lone, 0).index == lone.get());
}

std::string walk_of(const Handle& index) {
  calzone_cursor* cursor = nullptr;
  EXPECT_OK(calzone_cursor_open(index.get(), &cursor));
  std::string out = concat(calzone_cursor_count(cursor), "\n");
  for (const auto& [side, bytes] : {std::pair(CALZONE_LEFT, "ed"),
                                    {CALZONE_RIGHT, "l"},
                                    {CALZONE_LEFT, "#ne"},
                                    {CALZONE_RIGHT, "es!"}}) {
    std::array<uint64_t, 256> counts{};
    EXPECT_OK(calzone_cursor_extensions(cursor, side, counts.data()));
    size_t taken = 0;
    EXPECT_OK(calzone_cursor_extend(cursor, side, classic(bytes), std::strlen(bytes), &taken));
    std::vector<uint64_t> places;
    const auto add = [](void* all, const uint64_t* positions, size_t number) {
      std::copy_n(positions, number, std::back_inserter(*static_cast<std::vector<uint64_t>*>(all)));
      return 0;
    };
    EXPECT_OK(calzone_cursor_locate(cursor, add, &places));
    std::ranges::sort(places);
    out += concat(join(counts, " "), "\n", taken, " ", calzone_cursor_count(cursor), " at ",
                  join(places, " "), "\n");
  }
  calzone_cursor_close(cursor);
  return out;
}

TEST(a_cursor_crosses_shards_and_skips_removed_documents) {
  Texts texts = mixed_documents();
  expect_same_lines(walk_of(build_shards("folder", texts, "shard_size=1000 bidirectional")),
                    walk_of(build_documents(texts, "bidirectional")));
  Writing(calzone_writer_open, "folder").remove(10).remove(2).commit();
  texts.erase(texts.begin() + 10);
  texts.erase(texts.begin() + 2);
  expect_same_lines(walk_of(open("folder")), walk_of(build_documents(texts, "bidirectional")));
}

TEST(joining_rebuilds_nothing_and_takes_any_kind_of_index) {
  const std::string text = prose(400) + std::string("\0needle", 7);
  EXPECT_OK(calzone_save(build(text, "index=csa").get(), "text"));
  const Handle changed = build_documents({"gone needle", "dyn needle"}, "index=dyn");
  EXPECT_OK(calzone_remove_document(changed.get(), 0));
  EXPECT_OK(calzone_save(changed.get(), "dyn"));
  build_shards("part", {prose(500), "needle", "a needle"}, "index=lz shard_size=512");
  Writing(calzone_writer_open, "part").remove(1).commit();
  EXPECT_HAS(warnings_of([] { join_into("all", {"text", "dyn", "part", "dyn"}); }), "'doc 1'");

  Writing(calzone_writer_create, "one")
      .add("text", text)
      .add("doc 1", "dyn needle")
      .add("doc 0", prose(500))
      .add("doc 2", "a needle")
      .add("doc 1", "dyn needle")
      .commit();
  const std::string expected = answers_of(open("one"), mixed_patterns());
  const Handle all = open("all");
  expect_same_lines(answers_of(all, mixed_patterns()), expected);
  EXPECT(calzone_backend(all.get()) == std::string("mixed") && calzone_documents(all.get()) == 8);
  EXPECT(read_file(shard_of(all, 0).path) == read_file("text"));

  Writing(calzone_writer_open, "all", "compact").commit();
  expect_same_lines(answers_of(open("all"), mixed_patterns()), expected);
  EXPECT_EQ(calzone_backend(open("all").get()), std::string("csa"));
  // An input may be the output.
  join_into("all", {"all", "text"});
  EXPECT_EQ(count_of(open("all"), "needle"), 5);
  join_into("alone", {"text"});
  Expected(text, 10).check(open("alone"));
  EXPECT_THROWS("'missing'", join_into("none", {"missing"}));
  EXPECT(!fs::exists("none"));
}

TEST(an_interrupted_build_goes_on_from_its_finished_shards) {
  const Texts texts = {prose(900, 1), prose(900, 2), prose(900, 3), prose(900, 4)};
  const auto stop_at_third = [](void*, const char* stage, uint64_t, uint64_t) -> int {
    return std::string_view(stage).ends_with("shard 3") ? CALZONE_STOP : CALZONE_GO_ON;
  };
  EXPECT_THROWS("cancelled",
                Writing(calzone_writer_create, "folder", "shard_size=1000 threads=1", stop_at_third)
                    .add(texts)
                    .commit());
  EXPECT_THROWS("run the build again", open("folder"));
  std::vector<std::pair<fs::path, std::optional<FileVersion>>> finished;
  for (const auto& entry : fs::directory_iterator("folder")) {
    if (entry.path().extension() == ".shard")
      finished.emplace_back(entry.path(), FileVersion::at(entry.path()));
  }
  EXPECT_EQ(finished.size(), 2);
  fs::resize_file(finished[1].first, 200);
  expect_same_lines(answers_of(build_shards("folder", texts, "shard_size=1000 memory=100M"), {"e"}),
                    answers_of(build_documents(texts), {"e"}));
  EXPECT(FileVersion::at(finished[0].first) == finished[0].second);
  // Other options, names or bytes make other shards.
  build_shards("folder", texts, "shard_size=1000 samplerate=4");
  EXPECT(!fs::exists(finished[0].first));
  EXPECT_EQ(count_of(build_shards("folder", {"ab", "c"}, "shard_size=9"), "ab"), 1);
  EXPECT_EQ(count_of(build_shards("folder", {"a", "bc"}, "shard_size=9"), "ab"), 0);
}

TEST(a_missing_swapped_or_damaged_file_is_named) {
  const Handle index = build_shards("folder", {"first", "other"}, "shard_size=6");
  const std::string first = shard_of(index, 0).path;
  const std::string bytes = read_file(first);
  fs::remove(first);
  EXPECT_THROWS(first, open("folder"));
  fs::copy_file(shard_of(index, 1).path, first);
  EXPECT_THROWS(in_quotes(first) + " is not the shard that its manifest lists",
                open("folder", "map"));
  write_file(first, bytes);
  EXPECT_THROWS("open its folder", open("folder/calzone.manifest"));
  const std::string manifest = read_file("folder/calzone.manifest");
  for (size_t at = 0; at < manifest.size(); at += 7) {
    write_file("folder/calzone.manifest",
               std::string(manifest).replace(at, 1, 1, static_cast<char>(~manifest[at])));
    EXPECT_THROWS("folder/calzone.manifest", open("folder", "map"));
  }
}

TEST(a_manifest_that_contradicts_its_shards_is_refused) {
  build_shards("folder", {"first", "other", "third"}, "shard_size=12");
  const Manifest sound = Manifest::read("folder");
  const std::function<void(Manifest&)> faults[] = {
      [](Manifest& manifest) { manifest.documents = 2; },
      [](Manifest& manifest) { std::swap(manifest.shards[0], manifest.shards[1]); },
      [](Manifest& manifest) {
        manifest.shards[1].numbering.append({3, ++manifest.documents});
      },
      [](Manifest& manifest) {
        manifest.removals = {manifest.shards[1], manifest.shards[1]};
      },
      [](Manifest& manifest) { manifest.shards[1].numbering = {}; },
  };
  for (const auto& fault : faults) {
    Manifest manifest = sound;
    fault(manifest);
    manifest.write("folder");
    EXPECT_THROWS("manifest", open("folder"));
  }
}

TEST(an_output_that_is_something_else_is_left_alone) {
  write_file("file", "text");
  EXPECT_THROWS("it is a file", build_shards("file", {"a"}, "shard_size=9"));
  EXPECT_THROWS("contains other files", build_shards(".", {"a"}, "shard_size=9"));
  EXPECT_THROWS("no calzone.manifest", Writing(calzone_writer_open, "."));
  EXPECT_THROWS("at least 1", Writing(calzone_writer_open, ".", "shard_size=0"));
  EXPECT_THROWS("filename", build_shards("folder", {"a"}, "shard_size=9 index=gn filename=x"));
  EXPECT_THROWS("needs `memory=",
                build_shards("folder", {prose(100'000)}, "shard_size=1M index=lz memory=20M"));
  EXPECT_EQ(files_in(), "file");
  build_shards("folder", {"a"}, "shard_size=9");
  EXPECT_THROWS("`shard_size`", Writing(calzone_writer_create, "folder"));
}

}  // namespace
}  // namespace calzone::test
