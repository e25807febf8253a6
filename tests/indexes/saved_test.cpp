// The files in tests/saved/<format version> were saved by releases, and must open for good.
#include <filesystem>

#include "tests/support/shards.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

namespace fs = std::filesystem;

// What every one of them holds. It must never change, so it uses no shared generator.
Texts saved_documents() {
  std::string bases;
  std::string bytes;
  for (uint32_t state = 1; bases.size() < 1200;) {
    state = state * 1664525 + 1013904223;
    bases += "ACGT"[state >> 30];
    if (bytes.size() < 150) bytes += static_cast<char>(state >> 24 | 1);
  }
  std::string lines;
  for (int line = 0; line < 70; ++line) lines += concat("an index replaces text ", line % 9, "\n");
  return {bases, "", lines, bytes + std::string(300, 'z')};
}

std::string saved_text() { return join(saved_documents(), std::string_view("\0", 1)) + '\0'; }

// Each mode has a single text. These have documents, and what else a file can hold.
const std::vector<std::string>& with_documents() {
  static const std::vector<std::string> all = {"index=ssa lcp bidirectional",
                                               "index=ssa arity=8 bidirectional",
                                               "index=gn page=8K bidirectional",
                                               "index=rlfm sampling=runs lcp",
                                               "index=dyn",
                                               "index=fmlz optimal shifts=3",
                                               "index=af store=zstd",
                                               "index=ssa store=ebds order=2",
                                               "index=ssa store=packed"};
  return all;
}

std::string name_for(std::string options, bool documents) {
  std::ranges::replace(options, ' ', '_');
  return options.substr(options.find('=') + 1) + (documents ? ".documents" : ".text");
}

void check_saved(const Handle& index, bool documents) {
  if (!documents) return Expected(saved_text(), 20).check(index);
  const Texts texts = saved_documents();
  EXPECT_EQ(text_of(index, 0, UINT64_MAX), saved_text());
  EXPECT_EQ(positions_of(index, "text 3"), scan_each(texts, "text 3"));
  calzone_document document{};
  uint64_t number = 0;
  EXPECT_OK(calzone_document_info(index.get(), 2, &document));
  EXPECT_EQ(std::string(document.name, document.name_length), "doc 2");
  EXPECT_OK(calzone_line_at(index.get(), document.to - 1, &number));
  EXPECT_EQ(number, 70);

  const std::string_view options = calzone_options(index.get());
  if (options.find(" lcp") != std::string_view::npos) {
    calzone_node leaf{};
    EXPECT_OK(calzone_inverse_suffix_array(index.get(), document.from + 1, &leaf.from));
    EXPECT_OK(calzone_node_parent(index.get(), {leaf.from, leaf.from + 1}, &leaf));
    EXPECT_OK(calzone_node_suffix_link(index.get(), leaf, &leaf));
    EXPECT_OK(calzone_node_depth(index.get(), leaf, &number));
    EXPECT_EQ(number, 61 * 25 - 2);
  }
  if (options.find(" bidirectional") != std::string_view::npos) {
    calzone_cursor* cursor = nullptr;
    EXPECT_OK(calzone_cursor_open(index.get(), &cursor));
    EXPECT_OK(calzone_cursor_extend(cursor, CALZONE_RIGHT, classic("text 39"), 7, &number));
    EXPECT(number == 6 && calzone_cursor_count(cursor) == 8);
    calzone_cursor_close(cursor);
  }
  if (options.starts_with("index=dyn")) {
    EXPECT_OK(calzone_remove_document(index.get(), 2));
    EXPECT_EQ(count_of(index, "text"), 0);
  }
}

TEST(every_saved_index_opens_whole) {
  size_t files = 0;
  for (const auto& entry : fs::recursive_directory_iterator(in_source("tests/saved"))) {
    if (entry.is_directory() || entry.path().parent_path().extension() == ".shards" ||
        entry.path().parent_path().filename() == "full" ||
        entry.path().parent_path().filename() == "study" || entry.path().extension() == ".pinned" ||
        entry.path().extension() == ".sequence")
      continue;
    note(entry.path());
    EXPECT_OK(calzone_verify(entry.path().c_str()));
    for (const char* how : {"", "map", "memory=1"})
      check_saved(open(entry.path(), how), entry.path().extension() == ".documents");
    ++files;
  }
  EXPECT(files >= modes().size() + with_documents().size());
}

// One that is missing is written to the build folder, to be copied.
TEST(this_format_has_one_of_each_kind) {
  std::string missing;
  for (const bool documents : {false, true}) {
    for (const std::string& mode : documents ? with_documents() : modes()) {
      const std::string options = mode + " samplerate=16";
      const Handle index =
          documents ? build_documents(saved_documents(), options) : build(saved_text(), options);
      EXPECT_OK(calzone_save(index.get(), "index"));
      const int version = static_cast<uint8_t>(read_file("index")[8]);
      const std::string name = concat("saved/", version, "/", name_for(mode, documents));
      if (fs::exists(in_source("tests/" + name))) continue;
      const fs::path path = in_build(name);
      fs::create_directories(path.parent_path());
      EXPECT_OK(calzone_save(index.get(), path.c_str()));
      missing += concat(" ", path.string());
    }
  }
  EXPECT_EQ(missing, "");
}

// It was joined from a single text named "text" and from saved_documents() as shards. Then document
// 2 was dropped, two were added, and the first of those was removed.
TEST(the_saved_sharded_index_opens_whole_and_takes_changes) {
  const Texts texts = saved_documents();
  Writing one(calzone_writer_create, "one");
  one.add("text", texts[0])
      .add("doc 0", texts[0])
      .add("doc 2", texts[2])
      .add("doc 3", texts[3])
      .add("kept", texts[2])
      .commit();
  const Texts patterns = {"text 3", "ACGTA", "zzzzz\1", "index", "gone"};
  fs::copy(in_source("tests/saved/2/changed.shards"), "folder");
  for (const char* options : {"", "compact"}) {
    EXPECT_OK(calzone_verify("folder"));
    expect_same_lines(answers_of(open("folder"), patterns), answers_of(open("one"), patterns));
    EXPECT_EQ(std::get<1>(hits_of(open("folder"), {"text 3"}).back()), 6);
    Writing(calzone_writer_open, "folder", options)
        .add("new", "new")
        .remove(calzone_documents(open("folder").get()))
        .commit();
  }
}

}  // namespace
}  // namespace calzone::test
